import { isMap, isNode } from "yaml";
import { type Config, config } from "../../schemas/config.js";
import type { Project } from "../disk/project.js";
import { decodeText } from "../text/encoding.js";
import { attempt, Failure } from "../text/failure.js";
import { parseYaml } from "../text/yaml.js";
import { CONFIG_LIMIT, CONFIG_PATH, LOCAL_CONFIG_PATH } from "./config-files.js";

export { CONFIG_PATH, LOCAL_CONFIG_PATH };

interface ConfigProblem {
  path: string;
  line: number;
  message: string;
}

interface LoadedConfig {
  config: Config;
  /** The config without the local overlay. */
  shared: Config;
  /** What the local overlay alone says. */
  local: Partial<Config>;
  /** A setting that is malformed keeps its default, and is listed here. */
  problems: ConfigProblem[];
  /** Where each setting is given, and each rule as `rules.<id>`. */
  keys: { path: string; line: number; key: string }[];
}

export function loadConfig(project: Project): LoadedConfig {
  return project.once("config", () => {
    const shared = readLayer(project, CONFIG_PATH);
    const local = readLayer(project, LOCAL_CONFIG_PATH);
    const rules = { ...shared.settings.rules, ...local.settings.rules };
    return {
      config: config.parse({ ...shared.settings, ...local.settings, rules }),
      shared: config.parse(shared.settings),
      local: local.settings,
      problems: [...shared.problems, ...local.problems],
      keys: [...shared.keys, ...local.keys],
    };
  });
}

/** The config, for work that must not go on with a default in place of a malformed setting. */
export function soundConfig(project: Project): Config {
  const loaded = loadConfig(project);
  const [problem] = loaded.problems;
  if (!problem) return loaded.config;
  const message = `${problem.path}:${problem.line}: ${problem.message}`;
  throw new Failure("invalid_config", message, "Correct that setting, then try again.");
}

interface Layer extends Pick<LoadedConfig, "problems" | "keys"> {
  settings: Partial<Config>;
}

const EMPTY: Layer = { settings: {}, problems: [], keys: [] };

function readLayer(project: Project, path: string): Layer {
  if (!project.stat(path) && !project.leadsOutside(path)) return EMPTY;
  const parse = (bytes: Buffer): Layer => parseLayer(decodeText(bytes, path), path);
  const layer = attempt(() => project.derive("config", path, parse, CONFIG_LIMIT));
  if (!(layer instanceof Failure)) return layer;
  const { line = 1, reason = layer.message } = layer.details ?? {};
  return { ...EMPTY, problems: [{ path, line: Number(line), message: String(reason) }] };
}

function parseLayer(text: string, path: string): Layer {
  const { document, value, lineAt } = parseYaml(text, path);
  if (value === null) return EMPTY;
  if (!isMap(document.contents)) {
    return { ...EMPTY, problems: [{ path, line: 1, message: "The config must be a map of settings." }] };
  }
  const lineOf = (node: unknown): number => lineAt((isNode(node) && node.range?.[0]) || 0);
  const keysOf = (map: unknown, prefix: string): Layer["keys"] =>
    isMap(map) ? map.items.map(({ key }) => ({ path, line: lineOf(key), key: prefix + String(key) })) : [];

  const settings = Object.fromEntries(Object.entries(value as object).filter(([, setting]) => setting !== null));
  const problems = (config.safeParse(settings).error?.issues ?? []).map(({ path: keys, message }) => {
    const [setting = "", rule] = keys.map(String);
    // One mistyped severity does not cost the others.
    if (setting === "rules" && rule !== undefined) delete settings.rules[rule];
    else delete settings[setting];
    const node = document.getIn(keys, true) ?? document.get(setting, true);
    return { path, line: lineOf(node), message: `${keys.join(".")}: ${message}.` };
  });
  return { settings, problems, keys: [...keysOf(document.contents, ""), ...keysOf(document.get("rules"), "rules.")] };
}
