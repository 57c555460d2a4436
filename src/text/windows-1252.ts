// The one legacy code page that is read. Any bytes decode in it, so the text has to be judged as well.

// Node 20's TextDecoder reads this code page as Latin-1, so its 32 differing characters are listed here.
const SPECIALS = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

const UPPER = "À-ÖØ-ÞŠŒŽŸ";
const LOWER = "ß-öø-ÿšœž";
const LETTER = `A-Za-z${UPPER}${LOWER}`;

/** What other encodings look like when read in this one, and Western text does not. */
const FOREIGN = new RegExp(
  [
    // Characters that are unassigned, or that nobody types. Shift-JIS is full of them.
    "[\x81\x8d\x8f\x90\x9dƒˆ˜¤¦¨¯¸]",
    // UTF-8, as in "cafÃ©", "itâ€™s" and an emoji.
    `[Â-Å][\xa0-\xbf${SPECIALS}]|â[\xa0-\xbf${SPECIALS}]{2}|ðŸ`,
    // Whole words of high bytes: Cyrillic, Greek, Chinese, Korean.
    `[${UPPER}${LOWER}]{4}|[${LOWER}][${UPPER}]|([^\0-\x7f\xa0])(?!\\1)[^\0-\x7f\xa0]{4}`,
    // A sign that is joined to a letter on its wrong side: Polish "by³o", or half of a Japanese character.
    `[${LETTER}][¡¢£¥§¬±³¶¹¼-¿‹„‚•†‡‰][${LETTER}]|[¢£¥§¬±³¶¹¼-¾•†‡‰€™®][${UPPER}${LOWER}]`,
  ].join("|"),
);

export function decodeWindows1252(bytes: Buffer): string {
  return bytes.toString("latin1").replace(/[\x80-\x9f]/g, (byte) => SPECIALS.charAt(byte.charCodeAt(0) - 0x80));
}

/** Nothing for a text that the code page cannot hold, or that would not be taken for it when read again. */
export function encodeWindows1252(text: string): Buffer | undefined {
  const bytes = Buffer.alloc(text.length);
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    const special = code < 0x80 ? -1 : SPECIALS.indexOf(text.charAt(at));
    if (special < 0 && (code > 0xff || (code >= 0x80 && code < 0xa0))) return undefined;
    bytes[at] = special < 0 ? code : 0x80 + special;
  }
  return isWestern(text) ? bytes : undefined;
}

export function isWestern(text: string): boolean {
  return !FOREIGN.test(text);
}
