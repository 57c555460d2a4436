import type { Project } from "../disk/project.js";
import { type Export, memberPath, type SymbolKind, WHOLE_MODULE } from "./language.js";
import { moduleSystemOf } from "./module-system.js";
import type { CodeSymbol } from "./outline.js";
import { outlineIfReadable } from "./symbols.js";

export interface PublicSymbol extends CodeSymbol {
  /** It is the module's default export, listed under the name it was declared with. */
  default?: true;
  /** The subpath of the package that offers it, unless that is the main one. */
  entry?: string;
}

type Offer = Export & { file: string };

const MAX_HOPS = 100;

/** What a module offers, each name traced to its declaration. */
export async function exportedSymbols(project: Project, file: string): Promise<PublicSymbol[]> {
  const symbols = new Map<string, PublicSymbol>();
  for (const [name, offers] of await offersOf(project, file)) {
    await project.tick("Following exports");
    const [first] = offers;
    const traced = await trace(project, offers, new Set());
    if (!first || (!traced && first.incidental)) continue;
    const { parent: _, ...symbol } = traced ?? standIn(first, "re-export");
    const isDefault = name === "default";
    const shown = isDefault && /^[\w$]+$/.test(symbol.name) ? symbol.name : name;
    const known = symbols.get(shown);
    if (known && known.file === symbol.file && known.line === symbol.line) known.default = true;
    else {
      if (known?.default) symbols.set("default", { ...known, name: "default" });
      const key = known && isDefault ? name : shown;
      symbols.set(key, { ...symbol, name: key, exported: true, ...(isDefault && { default: true }) });
    }
  }
  return [...symbols.values()];
}

/**
 * The files that declare a name which a module offers; none if it does not offer it. `used` narrows a name that stands
 * for a whole module to the members that the caller wants.
 */
export async function filesDeclaring(
  project: Project,
  file: string,
  name: string,
  used: ReadonlySet<string>,
  seen = new Set<Offer>(),
): Promise<string[]> {
  const files: string[] = [];
  for (const offer of (await offersOf(project, file)).get(name) ?? []) {
    if (seen.has(offer)) continue;
    seen.add(offer);
    const { from, local } = offer;
    const submodule = from === undefined ? undefined : await submoduleFile(project, offer, from);
    const target = from === undefined ? undefined : await moduleFile(project, offer.file, from, true);
    let found = target && local !== "*" ? await filesDeclaring(project, target, local, used, seen) : [];
    const whole = found.length > 0 ? undefined : local === "*" ? target : submodule;
    if (whole) found = await filesBehind(project, whole, used, seen);
    files.push(...(found.length > 0 ? found : [whole ?? target ?? offer.file]));
  }
  return files;
}

/** The files that declare those of a module's offers that are `used`, for a caller that holds the whole module. */
export async function filesBehind(
  project: Project,
  file: string,
  used: ReadonlySet<string>,
  seen = new Set<Offer>(),
): Promise<string[]> {
  const files: string[] = [];
  for (const [name, [first]] of await offersOf(project, file)) {
    if (used.has(name) || first?.name === WHOLE_MODULE)
      files.push(...(await filesDeclaring(project, file, name, used, seen)));
  }
  return files;
}

/** Each name's candidates: the module's own, else those of the nearest module that it passes on with a star. */
function offersOf(project: Project, entry: string): Promise<Map<string, Offer[]>> {
  return project.once(`code:offers:${entry}`, async () => {
    const offers = new Map<string, Offer[]>();
    const files = new Set([entry]);
    const replacing = new Set([entry]);
    for (const file of files) {
      for (const offer of (await outlineIfReadable(project, file)).exports) {
        const replaces = offer.name === WHOLE_MODULE;
        if (offer.local === "*" && (replaces || offer.name === "*")) {
          const target = await moduleFile(project, file, offer.from ?? "");
          if (target) files.add(target);
          if (target && replaces && replacing.has(file)) replacing.add(target);
          continue;
        }
        const name = replaces ? "default" : offer.name;
        if (name === "default" && !replacing.has(file)) continue;
        const known = offers.get(name) ?? [];
        if (known.length === 0 || known[0]?.file === file)
          offers.set(name, [...known.slice(0, 100), { ...offer, file }]);
      }
    }
    return offers;
  });
}

async function trace(project: Project, offers: Offer[], seen: Set<Offer>): Promise<CodeSymbol | undefined> {
  for (const offer of offers) {
    if (seen.has(offer) || seen.size > MAX_HOPS) continue;
    seen.add(offer);
    const { file, from, local } = offer;
    const symbol =
      from === undefined ? await declared(project, file, local) : await imported(project, offer, from, seen);
    if (symbol) return symbol;
  }
  return undefined;
}

async function imported(
  project: Project,
  offer: Offer,
  from: string,
  seen: Set<Offer>,
): Promise<CodeSymbol | undefined> {
  const target = await moduleFile(project, offer.file, from);
  if (target) {
    const offers = await offersOf(project, target);
    const whole = offers.get("default")?.filter(({ name }) => name === WHOLE_MODULE) ?? [];
    if (offer.local === "*") return (await trace(project, whole, seen)) ?? standIn(offer, "namespace");
    const symbol = await trace(project, offers.get(offer.local) ?? [], seen);
    if (symbol) return symbol;
    const unlisted = moduleSystemOf(offer.file)?.importsUnlisted && (await declared(project, target, offer.local));
    if (unlisted) return unlisted;
  }
  const submodule = await submoduleFile(project, offer, from);
  return submodule ? { ...standIn(offer, "namespace"), file: submodule, line: 1 } : undefined;
}

async function declared(project: Project, file: string, path: string): Promise<CodeSymbol | undefined> {
  const byPath = await project.once(`code:declared:${file}`, async () => {
    const { symbols } = await outlineIfReadable(project, file);
    // Reversed, so that the first of several overloads wins.
    return new Map(symbols.toReversed().map((symbol) => [memberPath(symbol.parent, symbol.name), symbol]));
  });
  return byPath.get(path);
}

/** For a name with no declaration to show: a whole module, or something from another package. */
function standIn({ name, local, from, file, line }: Offer, kind: SymbolKind): CodeSymbol {
  const signature = from === undefined ? local : `${local} from ${JSON.stringify(from)}`;
  return {
    name: name === "default" && local !== "*" ? local : name,
    kind,
    file,
    line,
    signature,
    doc: "",
    exported: true,
  };
}

async function submoduleFile(project: Project, { file, local }: Offer, from: string): Promise<string | undefined> {
  const specifier = moduleSystemOf(file)?.submodule?.(from, local);
  return specifier === undefined ? undefined : moduleFile(project, file, specifier);
}

async function moduleFile(project: Project, file: string, from: string, anyKind = false): Promise<string | undefined> {
  return moduleSystemOf(file)?.moduleFile(project, file, from, anyKind);
}
