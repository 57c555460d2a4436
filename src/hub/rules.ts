import type { Severity } from "../../schemas/config.js";

export const packRules: Record<string, { severity: Severity; about: string }> = {
  "invalid-feature-id": { severity: "error", about: "A feature id is not of the form `cart.total`." },
  "duplicate-feature-id": { severity: "error", about: "Two rows of a matrix have one id, so the second is ignored." },
  "missing-sources": { severity: "warning", about: "A canonical pack does not say what it is based on." },
  "orphaned-row": { severity: "warning", about: "An artifact's row is for no feature of a pack that it links to." },
  "unexplained-deviation": { severity: "warning", about: "A row that `deviates` does not say how and why." },
  "pack-bloat": { severity: "info", about: "A canonical pack has over 50 features or 1,500 words." },
};
