// A canonical pack: its features against the artifacts that implement them.
import { count } from "../../src/text/phrases.js";
import { html, type Markup } from "./html.js";
import type { Cell, Pack } from "./model.js";
import { badge, IMPLS, mark, PROOFS } from "./states.js";

export function matrix({ concept, title, version, features, artifacts }: Pack): Markup {
  const heads = artifacts.map(({ name, anchor, version: followed, cells }) => {
    const done = [...cells.values()].filter(({ impl }) => impl === "done").length;
    const pinned = followed !== version && `, pinned to v${followed}`;
    return html`<th scope="col">${anchor ? html`<a href="#${anchor}">${name}</a>` : name} <small>${done} of ${cells.size} done${pinned}</small></th>`;
  });
  const rows = features.map(({ id, spec, invariant }) => {
    const cells = artifacts.map((artifact) => artifact.cells.get(id));
    return html`<tr class="feature" data-proof="${cells.flatMap((cell) => cell?.proof ?? []).join(" ")}">
      <th scope="row"><span class="name">${id}</span> <span class="text">${spec}</span>
      ${invariant && html`<small><b>Invariant:</b> ${invariant}</small>`}</th>
      ${cells.map((cell) => html`<td>${cell ? cellContent(cell) : html`<small>not in its version</small>`}</td> `)}</tr>`;
  });
  const unused = artifacts.length === 0 && " · no artifact links to it";
  return html`<article class="pack card">
    <h3>${title || concept} <small>${concept} · v${version} · ${count(features.length, "feature")}${unused}</small></h3>
    <div class="scroll" tabindex="0" role="region" aria-label="Features of ${concept}"><table>
      <thead><tr><th scope="col">Feature</th> ${heads}</tr></thead><tbody>${rows}</tbody>
    </table></div></article>`;
}

/** The badge is what the artifact says of itself. The line below is what its tests show. */
function cellContent({ impl, tests, deviation, proof }: Cell): Markup {
  const claim = { yes: "tests claimed", partial: "some tests claimed", no: undefined }[tests ?? "no"];
  // A cell can itself be "missing", which means something else.
  const word = proof === "missing" ? "test missing" : proof;
  const evidence = proof && proof !== "unbound" ? mark(PROOFS[proof], word) : claim && mark(PROOFS.unbound, claim);
  return html`${badge(IMPLS[impl], deviation ? `deviates: ${deviation}` : undefined)} ${evidence}`;
}
