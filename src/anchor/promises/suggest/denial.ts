// Whether an English sentence says that something does not happen.
import type { Promised } from "../subject.js";

const NEGATION = /\b(no|not|never|none|nothing|neither|without|cannot|\w+n['’]t|(does|do|is|wo|ca|should)nt)\b/i;
const REFUSALS = "reject|refus|prevent|den[iy]|forbid|disallow|block|ignor|avoid|throw|rais|fail";
/** "Is rejected" denies something, and "a rejected order" does not. */
const REFUSAL = new RegExp(`\\b((${REFUSALS})(e|s|es)?|(is|are|be) (${REFUSALS})(ed|den|n))\\b`, "i");
const PROHIBITION = /\b(shall|must|should|may) (not|never)\b|^(never|no|do not|don['’]t)\b/i;
const SIDE_CLAUSE = /[,;]| (when|while|if|unless|that|which|who|where|after|before|though|although|because|without) /i;

export function denies(name: string): boolean {
  const spaced = name.replace(/_|(?<=\p{Ll})(?=\p{Lu})/gu, " ");
  return NEGATION.test(spaced) || REFUSAL.test(spaced);
}

/**
 * Whether the name of a promise's test should deny something. Nothing, if either kind may fit.
 * An undesired outcome is shown by its opposite, so "A valid coupon is refused" wants a test that accepts one.
 */
export function wantsDenial({ id, text }: Promised): boolean | undefined {
  if (PROHIBITION.test(text)) return true;
  return id.startsWith("undesired[") ? !denies(text.split(SIDE_CLAUSE, 1)[0] ?? "") : undefined;
}
