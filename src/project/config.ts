import { type Config, config } from "../../schemas/config.js";
import { attempt, Failure } from "./errors.js";
import type { Project } from "./project.js";
import { decodeText } from "./text.js";
import { parseYaml } from "./yaml.js";

export const CONFIG_PATH = ".aide/config.yaml";
export const LOCAL_CONFIG_PATH = ".aide/config.local.yaml";

export interface ConfigProblem {
  path: string;
  line: number;
  message: string;
}

export interface LoadedConfig {
  config: Config;
  /** What the local overlay alone says. */
  local: Partial<Config>;
  /** A setting that is malformed keeps its default, and is listed here. */
  problems: ConfigProblem[];
}

export function loadConfig(project: Project): LoadedConfig {
  return project.once("config", () => {
    const shared = readLayer(project, CONFIG_PATH);
    const local = readLayer(project, LOCAL_CONFIG_PATH);
    const rules = { ...shared.settings.rules, ...local.settings.rules };
    return {
      config: config.parse({ ...shared.settings, ...local.settings, rules }),
      local: local.settings,
      problems: [...shared.problems, ...local.problems],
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

interface Layer {
  settings: Partial<Config>;
  problems: ConfigProblem[];
}

function readLayer(project: Project, path: string): Layer {
  if (!project.stat(path) && !project.leadsOutside(path)) return { settings: {}, problems: [] };
  const layer = attempt(() => project.derive("config", path, (bytes) => parseLayer(decodeText(bytes, path), path)));
  if (!(layer instanceof Failure)) return layer;
  const { line = 1, reason = layer.message } = layer.details ?? {};
  return { settings: {}, problems: [{ path, line: Number(line), message: String(reason) }] };
}

function parseLayer(text: string, path: string): Layer {
  const { document, value, lineAt } = parseYaml(text, path);
  if (value === null) return { settings: {}, problems: [] };
  if (typeof value !== "object" || Array.isArray(value)) {
    return { settings: {}, problems: [{ path, line: 1, message: "The config must be a map of settings." }] };
  }
  const settings = Object.fromEntries(Object.entries(value as object).filter(([, setting]) => setting !== null));
  const problems = (config.safeParse(settings).error?.issues ?? []).map((issue) => {
    const node = (document.getIn(issue.path, true) ?? document.get(issue.path[0], true)) as { range?: number[] };
    delete settings[String(issue.path[0])];
    return { path, line: lineAt(node?.range?.[0] ?? 0), message: `${issue.path.join(".")}: ${issue.message}` };
  });
  return { settings, problems };
}
