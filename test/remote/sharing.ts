import { Project } from "../../src/disk/project.js";
import { pull } from "../../src/remote/pull.js";
import { push } from "../../src/remote/push.js";
import { folder, git } from "../support/folders.js";

export const PACK = ".ae_hub/canonical/cart";
export const MATRIX = `${PACK}/matrix.yaml`;
export const GUIDE = ".ae_hub/artifacts/use/python_pay";
export const features = ["add", "total", "clear"].map((name) => ({ id: `cart.${name}`, spec: `Does ${name}.` }));

export function bare() {
  const root = folder();
  git(root, "init", "-q", "--bare");
  return root;
}

/** A project that shares with `remote`. A failure comes back as a value, with its details. */
export const sharer = (remote, files = {}) => sharerAt(folder(files), remote);

export function sharerAt(root, remote) {
  const send = (how) => (request) =>
    how(new Project(root), { remote, from: root, ...request }).catch((error) => {
      if (!error.hint) throw error;
      return { code: error.code, message: error.message, hint: error.hint, ...error.details };
    });
  return { root, pull: send(pull), push: send(push) };
}

export const statuses = ({ items, message }) => items?.map(({ status }) => status) ?? message;
