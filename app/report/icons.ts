const RING = "M8 1.75a6.25 6.25 0 1 0 0 12.5a6.25 6.25 0 1 0 0-12.5";
const CASE = "M3.5 7.25h9v6.5h-9z";

/** Strokes on a 16 by 16 grid. */
const STROKES = {
  check: "M3 8.5l3.25 3.25L13 4.5",
  cross: "M4 4l8 8M12 4l-8 8",
  clock: `${RING}M8 4.75V8l2.25 1.5`,
  play: "M5 3l7.5 5L5 13z",
  pencil: "M2.5 13.5l.75-3.25L11 2.5 13.5 5l-7.75 7.75z",
  question: "M5 5.5a3 3 0 1 1 4.5 2.6C8.5 8.7 8 9.2 8 10.25M8 13.5v.01",
  dashed:
    "M6.5 2.2a6 6 0 0 1 3 0M12.3 3.8a6 6 0 0 1 1.5 2.6M13.8 9.6a6 6 0 0 1-1.5 2.6M9.5 13.8a6 6 0 0 1-3 0M3.7 12.2a6 6 0 0 1-1.5-2.6M2.2 6.4a6 6 0 0 1 1.5-2.6",
  half: `${RING}M8 2v12M6.5 2.5v11M5 3v10M3.5 4.5v7`,
  dash: "M4 8h8",
  plus: "M4 8h8M8 4v8",
  lock: `${CASE}M5.5 7V4.75a2.5 2.5 0 0 1 5 0V7`,
  unlock: `${CASE}M5.5 7V4.5a2.5 2.5 0 0 1 4.8-1`,
  code: "M5.5 4l-4 4 4 4M10.5 4l4 4-4 4",
  alert: "M8 2l6.5 11.5h-13zM8 6.75v2.25M8 11.25v.01",
  up: "M8 13.5v-11M3.5 7L8 2.5 12.5 7",
  branch: "M4 14V2M4 11c0-4 8-2 8-7M9.5 5.5L12 3l2.5 2.5",
  chevron: "M6 3.5L10.5 8 6 12.5",
  search: "M7 2.25a4.75 4.75 0 1 0 0 9.5a4.75 4.75 0 1 0 0-9.5M10.5 10.5L14 14",
  tree: "M3.5 2v10.5h5M3.5 6.5h5M11.5 6.5h1M11.5 12.5h1",
};

export type Icon = keyof typeof STROKES;

export function iconUrl(icon: Icon, colour = "#000"): string {
  const stroke = `fill="none" stroke="${colour}" stroke-width="1.75" stroke-linecap="round" stroke-linejoin="round"`;
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16"><path ${stroke} d="${STROKES[icon]}"/></svg>`;
  return `data:image/svg+xml;base64,${Buffer.from(svg).toString("base64")}`;
}

/** A class for each icon. As masks they take the text's colour, and add no element to a page of thousands of rows. */
export function iconStyles(): string {
  const icons = Object.keys(STROKES) as Icon[];
  const variables = icons.map((icon) => `--${icon}:url(${iconUrl(icon)})`).join(";");
  return `:root{${variables}}\n${icons.map((icon) => `.i-${icon}{--icon:var(--${icon})}`).join("\n")}\n`;
}
