import { MEGABYTE } from "../disk/reader.js";

export const CONFIG_PATH = ".aide/config.yaml";
export const LOCAL_CONFIG_PATH = ".aide/config.local.yaml";
export const CONFIG_LIMIT = MEGABYTE / 4;
