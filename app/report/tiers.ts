// What needs attention, in the four tiers of `intentree status`.
import { html, type Markup, withCode, wrappable } from "./html.js";
import type { Entry } from "./model.js";
import { TIERS } from "./states.js";

/** A longer list of what fails no gate starts closed, so that the tiers below it stay in view. */
const SHORT_LIST = 3;

export function tiers(entries: Entry[]): Markup {
  return html`${TIERS.map(({ word, icon, tone }, at) => {
    const own = entries.filter(({ tier }) => tier === at + 1);
    const open = own.length > 0 && (at < 2 || own.length <= SHORT_LIST);
    return html`<details class="tier" id="tier-${at + 1}"${open && " open"}>
      <summary><span class="mark ${own.length > 0 ? tone : "quiet"} i-${icon}"></span>
      <span class="name">${word} <small>Tier ${at + 1}</small></span> <span class="amount">${own.length}</span></summary>
      ${own.length > 0 ? html`<ul>${own.map(entryItem)}</ul>` : html`<p class="none">None.</p>`}
    </details>`;
  })}`;
}

function entryItem({ message, fix, place, anchor, accepted }: Entry): Markup {
  return html`<li class="entry">
    <p class="place">${anchor ? html`<a href="#${anchor}">${wrappable(place)}</a>` : wrappable(place)} ${accepted && html`<span class="tag">accepted</span>`}</p>
    <p>${withCode(message)}</p> <p class="fix">${withCode(fix)}</p></li>`;
}
