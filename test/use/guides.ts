const HEADINGS = {
  install: ["Setup", "Config", "Integration", "Validation"],
  uninstall: ["Cleanup", "Verification"],
  update: ["Migration", "Validation"],
  use: ["Workflow", "Actions", "Guidelines"],
};

/** Four sound files in a folder. `more` gives, by action, text that follows the headings. */
export function guides(folder, more = {}) {
  return Object.fromEntries(
    Object.entries(HEADINGS).map(([action, headings]) => [
      `${folder}/ae_${action}.md`,
      `# ${action}\n\n${headings.map((heading) => `## ${heading}\n\nAbout ${heading}.\n\n`).join("")}${more[action] ?? ""}`,
    ]),
  );
}

export const fence = (language, code) => `\`\`\`${language}\n${code}\n\`\`\`\n\n`;
