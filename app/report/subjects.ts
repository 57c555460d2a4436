// The rows of the intent tree. An artifact gets the same row as a spec.

import { type AssessedPromise, tally } from "../../src/anchor/proof/assess.js";
import { describeSurvivor, type Strengthened, WEAK_REMEDY } from "../../src/anchor/proof/strength/strength.js";
import { count } from "../../src/text/phrases.js";
import { html, type Markup, withCode, wrappable } from "./html.js";
import type { Subject } from "./model.js";
import { badge, bar, DRIFTS, mark, PROOFS, proofShares, STRENGTHS } from "./states.js";

export function subjectList(subjects: Subject[]): Markup {
  return html`<ul class="tree">${subjects.map(subjectItem)}</ul>`;
}

function subjectItem(subject: Subject): Markup {
  const { anchor, label, summary, tags, promises, drift, children } = subject;
  const { proven } = tally(promises);
  const fold = html`<button class="fold scripted" aria-expanded="true" aria-label="Specs below ${label}"></button>`;
  return html`<li class="subject" data-drift="${drift.state}">${children.length > 0 && fold}
    <details id="${anchor}"><summary>
      <span class="title"><span class="name">${label}</span> ${tags.map((tag) => html`<span class="tag">${tag}</span> `)}
      <span class="about">${summary}</span></span>
      <span class="drift">${mark(DRIFTS[drift.state])}</span>
      <span class="score">${promises.length > 0 && html`${bar(proofShares(promises))}<span>${proven}/${promises.length}<span class="spoken"> proven</span></span>`}</span>
      <span class="state">${overall(subject)}</span>
    </summary>${body(subject)}</details>${children.length > 0 && subjectList(children)}</li>`;
}

/** The worst proof, and how many have it. An accepted deviation is nobody's alarm, and is no proof either. */
function overall({ promises, fault }: Subject): Markup {
  if (fault) return badge({ ...PROOFS.failing, icon: "alert" }, "unreadable");
  if (promises.length === 0) return badge({ ...PROOFS.unbound, icon: "dash" }, "no promises");
  const counted = promises.filter(({ proof, accepted }) => proof === "proven" || accepted === undefined);
  const worst = proofShares(counted).at(-1);
  if (worst && worst.state !== "proven") return badge(worst.look, `${worst.amount} ${worst.look.word}`);
  const weak = counted.filter(({ strength }) => strength === "weak").length;
  if (weak > 0) return badge(STRENGTHS.weak, `${weak} weak`);
  const accepted = promises.length - counted.length;
  return accepted > 0 ? badge({ ...PROOFS.unbound, icon: "branch" }, `${accepted} accepted`) : badge(PROOFS.proven);
}

function body({ intent, fault, promises, drift, facts }: Subject): Markup {
  const changes = drift.changes.map(
    ({ kind, change, name, path, unreadable }) =>
      html`<li>${unreadable ? "unreadable" : change} ${kind} <code>${name}</code>${path && path !== name && html` in <code>${path}</code>`}</li>`,
  );
  const allFacts: Subject["facts"] = drift.note ? [...facts, ["Seal note", drift.note]] : facts;
  return html`<div class="body">
    ${fault && html`<p class="fault">${withCode(fault)}</p>`}
    ${intent && html`<p class="intent">${intent}</p>`}
    ${promises.length > 0 && html`<ul class="promises">${promises.map(promiseItem)}</ul>`}
    ${changes.length > 0 && html`<div class="changes"><b>${count(changes.length, "change")} since the seal</b><ul>${changes}</ul></div>`}
    <dl class="facts">${allFacts.map(([name, value]) => html`<div><dt>${name}</dt> <dd>${value}</dd></div> `)}</dl>
  </div>`;
}

const BASES = {
  observed: "It depends on the files that its tests were seen to use.",
  assumed: "Its tests were not watched, so it depends on all that they could use.",
};

function promiseItem({ id, text, proof, basis, tests, accepted, detail, ...challenged }: AssessedPromise): Markup {
  // Read alone, an undesired outcome beside "proven" would say the opposite of what is meant.
  const lead = /^undesired\[\d+\]$/.test(id) && html`<b class="never">Must not happen:</b> `;
  return html`<li class="promise" data-proof="${proof}">${badge(PROOFS[proof])} <div>
    <p>${lead}<span class="text">${text}</span> <span class="id">${id}</span>${basis && html` <span class="id" title="${BASES[basis]}">${basis}</span>`}</p>
    ${tests.length > 0 && html`<ul class="tests">${tests.map(testItem)}</ul>`}
    ${detail && html`<p class="detail">${shortened(detail, tests)}</p>`}
    ${strengthOf(challenged)}
    ${accepted !== undefined && html`<p class="detail"><b>Accepted deviation:</b> ${accepted}</p>`}
  </div></li>`;
}

function strengthOf({ strength, survived = [], strengthDetail, faults = [] }: Strengthened): Markup {
  const notes = [
    ...survived.map((each) => `Its tests pass with this fault in place: ${describeSurvivor(each)}.`),
    ...(strengthDetail ? [strengthDetail] : []),
    ...(strength === "weak" ? [WEAK_REMEDY] : []),
    ...faults.flatMap(({ lost }) => (lost ? `A written fault can no longer be applied: ${lost}` : [])),
  ];
  const isKnown = strength !== "untried" || notes.length > 0;
  return html`${isKnown && html`<p class="detail">${mark(STRENGTHS[strength])} ${notes.map((note) => html`${withCode(note)} `)}</p>`}`;
}

/** A sole test is named on the line above, so its detail need not name it again. */
function shortened(detail: string, [test, ...others]: string[]): string {
  if (!test || others.length > 0) return detail;
  return detail.replace(test, detail.startsWith(test) ? "The test" : "the test");
}

function testItem(test: string): Markup {
  const split = test.indexOf("::");
  return split < 0
    ? html`<li>${wrappable(test)}</li>`
    : html`<li>${wrappable(test.slice(0, split + 2))}<b>${test.slice(split + 2)}</b></li>`;
}
