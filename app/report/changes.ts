// The promise diff, for a report that was given a base.
import type { PromiseDiff } from "../../src/anchor/diff/diff.js";
import { type Listed, listChanges, summarize } from "../../src/anchor/diff/listing.js";
import { html, type Markup, withCode, wrappable } from "./html.js";

export function changeSection({ base, changes }: PromiseDiff): Markup {
  const listed = listChanges(changes);
  const list = (weakening: boolean): Markup =>
    html`<ul>${listed.filter(({ weakens }) => weakens === weakening).map(changeItem)}</ul>`;
  const others = listed.some(({ weakens }) => !weakens);
  return html`<section id="changes"><h2>Changes to promises <small>since ${base}</small></h2><div class="card">
    <p class="tally">${summarize(changes)}</p>${list(true)}
    ${others && html`<details><summary>Changes that weaken nothing</summary>${list(false)}</details>`}
  </div></section>`;
}

function changeItem({ change, weakens, message, owners, lines }: Listed): Markup {
  const line = (text: string): Markup =>
    text.startsWith("-")
      ? html`<del class="bad">${text}</del>`
      : text.startsWith("+")
        ? html`<ins class="good">${text}</ins>`
        : html`<span>${text}</span>`;
  return html`<li class="change">
    <p><b class="mark ${weakens ? "warn i-alert" : "good i-check"}">${change}</b> ${withCode(message)}</p>
    ${owners.map(({ name, text }) => html`<p class="owner"><span class="id">${wrappable(name)}</span> ${text}</p>`)}
    ${lines.length > 0 && html`<pre>${lines.map(line)}</pre>`}</li>`;
}
