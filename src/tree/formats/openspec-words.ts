// OpenSpec's keywords, as its translations and its users write them.
import type { Operation } from "../tree-file.js";

const REQUIREMENT =
  "requirements?|requisit[oi]s?|requerimientos?|exigences?|anforderung(?:en)?|vereisten?|wymagani[ae]|gereksinim(?:ler)?|yêu cầu|требовани[ея]|вимог[аи]|需求|要求|要件|요구 ?사항";
const SCENARIO =
  "scenarios?|scenari|sc[ée]narios?|escenarios?|cen[áa]rios?|szenari(?:o|en)|scenariusze?|senaryo(?:lar)?|kịch bản|сценари[йи]|сценарі[йї]|场景|場景|情境|シナリオ|시나리오";
const OPERATIONS: [Operation, RegExp][] = [
  [
    "renamed",
    /renam|renombr|renome|renomm|umbenannt|rinomin|переимен|перейме|重命名|重新命名|名[称前]変更|이름 ?변경/iu,
  ],
  ["removed", /remov|delet|eliminad|supprim|entfernt|rimoss|удал[её]н|видален|移除|删除|刪除|削除|삭제|제거/iu],
  ["modified", /modifi|changed|updated|alterad|geändert|измен[её]н|змінен|修改|变更|變更|変更|수정|변경/iu],
  ["added", /added|añadid|agregad|adicionad|ajout|hinzugefügt|aggiunt|добавлен|додан|新增|添加|追加|추가/iu],
];

const NUMBERING = /^\d{1,3}(?:\.\d{1,3})*[.)、]? ?/;
const ID = String.raw`[A-Z]{1,8}(?:[-_][A-Z\d]{1,12}){0,4}[-_]?\d{1,5}(?:\.\d{1,3})*[a-z]?`;
const SEPARATOR = "(?: ?[:：]| [-–—]|[.)](?= ))";
const LABELLED = new RegExp(
  String.raw`^(?:${REQUIREMENT})(?: ?(?:id|[#№]?[\w.-]{0,30}\d[a-z]?|[一二三四五六七八九十]+))?${SEPARATOR} ?(.+)$`,
  "iu",
);
const NUMBERED = new RegExp(String.raw`^(?:${REQUIREMENT}) ?#?\d[\d.]*(?: |$)`, "iu");
const WITH_ID = new RegExp(String.raw`^\[?(${ID})\]?(?:${SEPARATOR}|$|(?<=[-_]\d+\]?)(?= ))`, "u");
const OF_SCENARIOS = new RegExp(
  String.raw`^(?:(?:${SCENARIO})(?![a-z])|(?:SC|SCN|SCEN)-?\d)|(?:${SCENARIO})(?: ?\(.*\))?$`,
  "iu",
);
const OF_REQUIREMENTS = new RegExp(String.raw`^(?:\S{1,20} ){0,2}\S{0,6}(?:${REQUIREMENT})(?: \S{1,20}){0,2}$`, "iu");
const ONLY_REQUIREMENTS = new RegExp(`(?:${REQUIREMENT})`, "giu");
const ASIDE =
  /^(purpose|overview|summary|context|background|why|rationale|notes?|design|examples?|migration|out of scope|non-goals|open questions|references|glossary|key entities|prop[óo]sito|objetivo|descripci[óo]n|notas|zweck|目的|概述|概要|背景|목적)(?![a-z])/iu;

/** A title with no emphasis, and no picture before it. */
export function plainTitle(title: string): string {
  return title.replace(/\*\*|__/g, "").replace(/^(?:\p{Extended_Pictographic}|[\ufe0f\s])+/u, "");
}

function topicOf(title: string): string {
  return plainTitle(title).slice(0, 200).replace(NUMBERING, "");
}

/** The name in `Requirement: Name`. Where the label alone is numbered, that is the name. */
export function labelledName(title: string): string | undefined {
  const topic = title.replace(NUMBERING, "");
  // Emphasis within a name is part of the id that it has always had.
  const name = LABELLED.exec(topic)?.[1] ?? LABELLED.exec(plainTitle(topic))?.[1];
  return name ?? (NUMBERED.test(topicOf(title)) ? topicOf(title) : undefined);
}

/** The `REQ-12` of `REQ-12: Name`. */
export function openingId(text: string): string | undefined {
  return WITH_ID.exec(plainTitle(text).slice(0, 200))?.[1];
}

export function isScenario(title: string): boolean {
  return OF_SCENARIOS.test(topicOf(title));
}

/** Whether a heading is one such as "Requirements", "Functional requirements" or "ADDED Requirements". */
export function listsRequirements(title: string): boolean {
  return OF_REQUIREMENTS.test(topicOf(title).replace(/ ?[(（].*/, "")) || operationOf(title) !== undefined;
}

/** What a section such as "ADDED Requirements" does. "Removed endpoints" is no such section. */
export function operationOf(title: string): Operation | undefined {
  const topic = topicOf(title).replace(/ ?[(（].*| [-–—] .*/, "");
  const rest = topic.replace(ONLY_REQUIREMENTS, "").trim();
  const isBare = rest === topic;
  if (/\s/.test(rest) && !/^이름/.test(rest)) return undefined;
  return isBare && !/^(ADDED|MODIFIED|REMOVED|RENAMED)$/.test(rest)
    ? undefined
    : OPERATIONS.find(([, word]) => word.test(rest))?.[0];
}

/** Whether a section explains, and demands nothing of its own. */
export function isAside(title: string): boolean {
  return ASIDE.test(topicOf(title));
}

/** Whether a text has a word of obligation. In alphabets that have capitals, only those count. */
export function demands(text: string): boolean {
  return /\b(SHALL|MUST|NEVER|DEBE(?:N|RÁ)?|DEVEM?|DOIT|DOIVENT|MUSS|MÜSSEN|PHẢI)\b|ДОЛЖ(ЕН|Н[АОЫ])|必须|必須|应当|なければならない|해야 (한다|합니다)/u.test(
    text,
  );
}

/** Whether a text has a line that states the outcome of a scenario. */
export function hasSteps(text: string): boolean {
  const isGherkin = /^[ \t]{0,12}When /m.test(text) && /^[ \t]{0,12}Then /m.test(text);
  return isGherkin || /^[-*+>\s]{0,12}(?:\*\*)?(?:(?:THEN|ENTONCES|ENTÃO|ALORS|DANN)\b|ТОГДА|那么|那麼)/mu.test(text);
}
