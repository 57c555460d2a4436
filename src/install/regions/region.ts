/** The part of a file that we install: all of it, the lines between two markers, or one setting. */
export interface Region {
  /** What the region holds now, or undefined when the file has none. */
  read(file: string): string | undefined;
  /** The file with the region set to `content`, and all else as it was. */
  write(file: string, content: string): string;
  /** The original server wrote this region, and init is to take it over. */
  isInherited?(file: string): boolean;
}

/** A file that cannot be edited safely. The message says what is wrong and how to repair it. */
export class Malformed extends Error {}

export const wholeFile: Region = {
  read: (file) => file,
  write: (_file, content) => content,
};

/** `addition` after the file's own text, with a blank line between. */
export function append(file: string, addition: string): string {
  if (file === "") return addition;
  if (file.endsWith("\n\n")) return file + addition;
  return `${file}${file.endsWith("\n") ? "\n" : "\n\n"}${addition}`;
}
