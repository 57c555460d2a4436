/** Apart from the schemas, so that reading a spec, as the file-read hook does, loads no zod. */
export const ALIGNMENTS = ["unreviewed", "aligned", "misaligned"] as const;
