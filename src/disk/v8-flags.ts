/** V8 refuses compiled code that was saved under other flags than it starts with, so the launcher saves it first. */
export const BEFORE_FLAGS = "intentree:flags";

export async function setV8Flags(flags: string): Promise<void> {
  (process as NodeJS.EventEmitter).emit(BEFORE_FLAGS);
  (await import("node:v8")).setFlagsFromString(flags);
}
