// Puts a user's text into Markdown so that it stays text.

/** One line in which only code spans keep their meaning: no markup, HTML or link, and no mention that pings someone. */
export function prose(text: string): string {
  const line = text.replace(/\s+/g, " ").trim();
  const special =
    /(?<!`)`[^`]{1,500}`(?!`)|(?<![\w`])@[\w/-]+(?![\w/`-])|[\\`*<[~]|&(?=#?\w+;)|(?<![^\W_])_|_(?![^\W_])/g;
  return line
    .replace(special, (found) => (found.length === 1 ? `\\${found}` : found.startsWith("@") ? code(found) : found))
    .replace(/^[#>+-]/, "\\$&")
    .replace(/^(\d+)([.)])(?= |$)/, "$1\\$2");
}

export function code(text: string): string {
  const longest = longestTicks(text);
  const [fence, gap] = ["`".repeat(longest + 1), longest > 0 ? " " : ""];
  return `${fence}${gap}${text.replace(/[\r\n]/g, " ")}${gap}${fence}`;
}

export function fenced(text: string, language: string): string {
  const fence = "`".repeat(Math.max(3, longestTicks(text) + 1));
  return `${fence}${language}\n${text}\n${fence}`;
}

function longestTicks(text: string): number {
  return (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0);
}
