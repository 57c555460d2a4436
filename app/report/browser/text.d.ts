// The files of this folder run in the browser. The build takes them in as text.
declare module "*.css" {
  const text: string;
  export default text;
}

declare module "*/browser/page.js" {
  const text: string;
  export default text;
}
