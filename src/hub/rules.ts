import type { Severity } from "../../schemas/config.js";

export const packRules: Record<string, { severity: Severity; about: string }> = {
  "invalid-feature-id": { severity: "error", about: "A feature id is not of the form `cart.total`." },
  "duplicate-feature-id": { severity: "error", about: "Two rows of a matrix have one id, so the second is ignored." },
  "missing-sources": { severity: "warning", about: "A canonical pack does not say what it is based on." },
  "orphaned-row": { severity: "warning", about: "An artifact's row is for no feature of a pack that it links to." },
  "unexplained-deviation": { severity: "warning", about: "A row that `deviates` does not say how and why." },
  "pack-bloat": { severity: "info", about: "A canonical pack has over 50 features or 1,500 words." },
};

export const useRules: typeof packRules = {
  "use-missing-file": { severity: "error", about: "A library lacks one of its four AE Use files." },
  "use-too-long": { severity: "error", about: "An AE Use file has over 800 lines." },
  "use-stale-symbol": { severity: "error", about: "An AE Use file shows a name that its library does not export." },
  "invalid-package": {
    severity: "error",
    about: "The AE package JSON that `aide_use` was asked to check has a fault.",
  },
  "use-long": { severity: "warning", about: "An AE Use file has over 500 lines." },
  "use-missing-section": { severity: "warning", about: "An AE Use file lacks a section that its kind needs." },
};
