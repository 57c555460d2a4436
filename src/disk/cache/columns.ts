// Lists that are kept off the heap, and are loaded as they lie in a file. A large project has too many rows for an
// object each.

type NumberArray = Uint8Array | Int32Array | Float64Array;

export class Numbers<T extends NumberArray> {
  /** Longer than `length`, and replaced as it grows. */
  constructor(
    public items: T,
    public length = items.length,
  ) {}

  at(index: number): number {
    return this.items[index] as number;
  }

  push(value: number): number {
    this.reserve(1);
    this.items[this.length] = value;
    return this.length++;
  }

  reserve(more: number): void {
    if (this.length + more <= this.items.length) return;
    const grown = new (this.items.constructor as new (length: number) => T)(
      Math.ceil((this.length + more) * 1.25) + 64,
    );
    grown.set(this.items);
    this.items = grown;
  }

  bytes(): Buffer {
    const { buffer, byteOffset, BYTES_PER_ELEMENT } = this.items;
    return Buffer.from(buffer, byteOffset, this.length * BYTES_PER_ELEMENT);
  }
}

export function numbersOf<T extends NumberArray>(
  Type: { new (buffer: ArrayBuffer): T },
  bytes: Uint8Array = new Uint8Array(),
): Numbers<T> {
  // A copy starts at an address that suits its type.
  return new Numbers(new Type(new Uint8Array(bytes).buffer));
}

/** Pieces of a size at which none has to be copied as the list grows. */
const BLOCK = 1024 * 1024;

/** Texts as UTF-8. */
export class Texts {
  private readonly blocks: Buffer[];
  private used: number;
  /** Three numbers a text: its block, start and end. */
  private readonly places: Numbers<Int32Array>;

  /** Takes what `parts` gave. */
  constructor([places, ...blocks]: Buffer[] = []) {
    this.places = numbersOf(Int32Array, places);
    this.blocks = blocks;
    this.used = blocks.at(-1)?.length ?? 0;
  }

  at(index: number): Buffer {
    const { places } = this;
    return (this.blocks[places.at(index * 3)] as Buffer).subarray(places.at(index * 3 + 1), places.at(index * 3 + 2));
  }

  push(text: string | Buffer): void {
    const size = Buffer.byteLength(text);
    if (this.used + size >= (this.blocks.at(-1)?.length ?? 0)) {
      this.trim();
      this.blocks.push(Buffer.allocUnsafe(Math.max(size + 1, Math.min(BLOCK, 4096 * 4 ** this.blocks.length))));
      this.used = 0;
    }
    const block = this.blocks.at(-1) as Buffer;
    if (typeof text === "string") block.write(text, this.used);
    else text.copy(block, this.used);
    for (const each of [this.blocks.length - 1, this.used, this.used + size]) this.places.push(each);
    this.used += size;
  }

  parts(): Buffer[] {
    this.trim();
    return [this.places.bytes(), ...this.blocks];
  }

  private trim(): void {
    const last = this.blocks.pop();
    if (last) this.blocks.push(last.subarray(0, this.used));
  }
}

export const packed = (value: unknown): Buffer => Buffer.from(JSON.stringify(value));

export const unpacked = <T>(bytes: Buffer | undefined, otherwise: T): T =>
  bytes ? JSON.parse(bytes.toString()) : otherwise;
