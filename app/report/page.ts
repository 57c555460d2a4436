// The whole page. It is complete without its script, which only adds the filter and a few switches.
import { hash } from "node:crypto";
import { tally } from "../../src/anchor/proof/assess.js";
import { count } from "../../src/text/phrases.js";
import layout from "./browser/layout.css" with { type: "text" };
import script from "./browser/page.js" with { type: "text" };
import rows from "./browser/rows.css" with { type: "text" };
import theme from "./browser/theme.css" with { type: "text" };
import { changeSection } from "./changes.js";
import { html, type Markup, trusted, withCode } from "./html.js";
import { iconStyles, iconUrl } from "./icons.js";
import { matrix } from "./matrix.js";
import { everyPromise, everySubject, type Report } from "./model.js";
import {
  badge,
  bar,
  DRIFTS,
  IMPLS,
  type Look,
  mark,
  PROOFS,
  proofShares,
  type Share,
  STRENGTHS,
  shares,
  TIERS,
} from "./states.js";
import { subjectList } from "./subjects.js";
import { tiers } from "./tiers.js";

const LONG_REPORT = 200;

export function renderPage(report: Report): string {
  const style = iconStyles() + theme + layout + rows;
  const allow = (source: string): string => `'sha256-${hash("sha256", source, "base64")}'`;
  const policy = `default-src 'none'; img-src data:; style-src ${allow(style)}; script-src ${allow(script)}; base-uri 'none'; form-action 'none'`;
  const long = everySubject(report.tree).length + report.entries.length > LONG_REPORT;
  return html`<!doctype html>
    <html lang="en"><head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${trusted(policy)}">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <meta name="color-scheme" content="light dark">
    <title>${report.name} · intentree report</title>
    <link rel="icon" href="${iconUrl("tree", "#1a9455")}">
    <style>${trusted(style)}</style>
    </head><body${long && html` class="long"`}>
    ${header(report)}
    <main>${overview(report)}${report.diff && changeSection(report.diff)}${toolbar(report)}${sections(report)}</main>
    ${legend(report)}
    <script>${trusted(script)}</script>
    </body></html>
  `.source;
}

function header({ name, description, packs }: Report): Markup {
  return html`<header>
    <div><p class="brand mark i-tree">intentree report</p><h1>${name}</h1>${description && html`<p class="lead">${description}</p>`}</div>
    <nav aria-label="Sections"><a href="#specs">Specs</a> ${packs.length > 0 && html`<a href="#packs">Packs</a>`}
    <a href="#attention">Attention</a> <a href="#legend">Legend</a>
    <button id="theme" class="scripted mark i-half" aria-pressed="false">Dark</button></nav>
  </header>`;
}

function overview(report: Report): Markup {
  const promises = everyPromise(report);
  const subjects = everySubject([...report.tree, ...report.artifacts]);
  const { proven } = tally(promises);
  const inSync = subjects.filter(({ drift }) => drift.state === "in-sync").length;
  const states = subjects.map(({ drift }) => drift.state);
  const noun = report.artifacts.length === 0 ? "spec" : report.tree.length === 0 ? "artifact" : undefined;
  const reviewed = noun ? count(subjects.length, noun) : `${subjects.length} specs and artifacts`;
  return html`<section class="overview" aria-label="Summary">
    <div class="card"><h2><b>${proven}</b> of ${count(promises.length, "promise")} proven on the code as it is now</h2>
      ${breakdown("proof", proofShares(promises))}</div>
    <div class="card"><h2><b>${inSync}</b> of ${reviewed} in sync since review</h2>
      ${breakdown("drift", shares(DRIFTS, states))}</div>
  </section>`;
}

/** A bar, and its key. Each part of the key is also a filter. */
function breakdown(kind: string, parts: Share[]): Markup {
  const chips = parts.map(
    ({ state, look, amount }) =>
      html`<button class="chip" data-kind="${kind}" value="${state}" aria-pressed="false" title="${look.meaning}">${mark(look)} <b>${amount}</b></button>`,
  );
  return html`${bar(parts)}<div class="chips" role="group" aria-label="Filter by ${kind}">${chips}</div>`;
}

function toolbar({ tree, artifacts }: Report): Markup {
  return html`<div class="toolbar scripted" role="search">
    <label class="search mark i-search"><input id="filter" type="search" aria-label="Filter" aria-keyshortcuts="/" placeholder="Filter by path, outcome or test" autocomplete="off" spellcheck="false"><kbd aria-hidden="true">/</kbd></label>
    <span id="matches" role="status"></span>
    <button id="clear" hidden>Clear filter</button>
    <button id="expand"${tree.length + artifacts.length === 0 && " hidden"}>Expand all</button>
  </div>`;
}

function sections({ tree, artifacts, packs, entries }: Report): Markup {
  const noMatch = html`<p class="none no-match" hidden>Nothing here matches the filter.</p>`;
  const noSpecs = html`<p class="none">No specs yet. <code>intentree init</code> shows the modules that most need one.</p>`;
  return html`<div class="columns">
    <div>
      <section id="specs"><h2>Intent tree <small>${count(everySubject(tree).length, "spec")}</small></h2>
        <div class="card">${tree.length > 0 ? [subjectList(tree), noMatch] : noSpecs}</div></section>
      ${packs.length > 0 && html`<section id="packs"><h2>Canonical packs <small>${count(packs.length, "pack")}</small></h2>${packs.map(matrix)}${noMatch}</section>`}
      ${artifacts.length > 0 && html`<section id="artifacts"><h2>Artifacts <small>${count(artifacts.length, "artifact")}</small></h2><div class="card">${subjectList(artifacts)}${noMatch}</div></section>`}
    </div>
    <section id="attention"><h2>Needs attention <small>${count(entries.length, "entry", "entries")}</small></h2><div class="card">${tiers(entries)}</div></section>
  </div>`;
}

function legend({ packs }: Report): Markup {
  const group = (title: string, looks: Look[], show: (look: Look) => Markup): Markup =>
    html`<div><h3>${title}</h3><dl>${looks.map((look) => html`<dt>${show(look)}</dt><dd>${withCode(look.meaning)}</dd>`)}</dl></div>`;
  return html`<footer id="legend" class="legend"><h2>Legend</h2><div class="groups">
    ${group("Proof of a promise", Object.values(PROOFS), badge)}
    ${group("Strength of its tests", Object.values(STRENGTHS), mark)}
    ${group("Drift since review", Object.values(DRIFTS), mark)}
    ${group("Tiers", TIERS, mark)}
    ${packs.length > 0 && group("Cells of a pack", Object.values(IMPLS), badge)}
  </div></footer>`;
}
