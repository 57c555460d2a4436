// The words by which requirements are known, in the languages in which specs are commonly written.

/** One of them, as in "Requirement 3". */
export const REQUIREMENT =
  "requirements?|requisitos?|requerimientos?|requisit[io]|exigences?|anforderung(?:en)?|vereisten?|wymagani[ae]|gereksinim(?:ler)?|требовани[ея]|вимог[аи]|yêu cầu|persyaratan|kebutuhan|ال?متطلب(?:ات)?|需求|要求|要件|요구 ?사항|요건";

export const CRITERIA =
  /acceptance (?:criteri|tests?\b)|^acceptance$|^criteria$|crit[eéè]r\p{L}* (?:d[e'’i] ?)?(?:acep|acei|accep|accet)|akzeptanzkrit|abnahmekrit|acceptatiecrit|kryteria akcept|kabul kriter|критери\p{L}* при|tiêu chí chấp|kriteria penerimaan|معايير القبول|受け?入れ?(?:基準|条件)|[验驗]收|接受[标標][准準]|(?:수용|인수|승인|수락|허용) ?(?:기준|조건)/iu;

/** The title of a section that lists requirements. */
export const LISTS_REQUIREMENTS = new RegExp(
  [
    `(?:${REQUIREMENT})(?![a-zа-я])`,
    CRITERIA.source,
    "success criteria|measurable outcomes|business rules|(?:expected|unchanged) behaviou?r",
    "^non-?functional$|\\bnfrs?\\b",
    "crit[eé]rios de (?:sucesso|[eé]xito)|re(?:gl|gr)as de neg[oó]cio",
    "成功[基标標][準准]|성공 기준",
  ].join("|"),
  "iu",
);

/** The title of a section that stands for the requirements in a document that gives none an id. */
export const LISTS_FEATURES =
  /\b(?:features|functionality|capabilities|modules|user stories|(?:must|should)[ -]haves?|funcionalidades|fonctionnalités|funktionen)(?![a-z])|功能(?:[规規]格|列表|清[单單])|核心功能|機能(?:仕様|一覧)|(?:핵심|주요) 기능|기능 명세/iu;

/** What is numbered as a requirement is, and is none. */
export const NUMBERS_OTHER =
  /(?:phase|step|stage|risk|option|task|milestone|sprint|week|problem|issue|example|fase|paso|etapa|étape|[阶階]段|步[骤驟]|[风風][险險]|方案|[问問][题題]|フェーズ|ステップ|단계)\s*$/iu;

/** The title of a section that says what is not demanded, or only refers to what is. */
export const DEMANDS_NOTHING =
  /out[ -]of[ -]scope|not in scope|non-?goals?|non-requirements|won'?t[ -]have|future(?: \p{L}+)?|post-mvp(?: \p{L}+)?|deferred(?: \p{L}+)?|(?:removed|withdrawn|deprecated)(?: requirements)?|change ?log|(?:revision|version|change) history|(?:requirements? )?(?:traceability|coverage|mapping)(?: matrix)?|(?:review )?(?:& acceptance )?checklist|requirement completeness|quick guidelines|(?:execution|implementation) status|table of contents|(?:current|actual) behaviou?r|f(?:ue|o)ra d[eo]l? (?:alcance|escopo)|hors périmètre|(?:tra[sz]+abilidad|rastreabilidad)e?|[范範][围圍]外|スコープ外|対象外|不包[括含]|非目[标標]|未[来來]\p{L}*|将来\p{L}*|修[订訂][记記][录錄]|変更履歴|チェックリスト|检查清单|檢查清單|범위 외|제외|향후|이후|nice[ -]to[ -]haves?|변경 이력/iu;

/** The title of a section that stands beside the requirements. */
export const BACKGROUND =
  /(?:key |data )?entities|assumptions?|risks?|(?:open )?(?:questions|issues)|clarifications?|(?:design )?decisions|dependencies|glossary|definitions|introduction|overview|background|context|notes|references|appendix|roadmap|milestones|timeline|tasks|priorit(?:y|ies)|rationale|edge cases|entidades(?: \p{L}+)?|entités(?: clés)?|supuestos|premissas|riesgos|riscos|glos+[aá]rio|introduc?[cç](?:ión|ão)|\p{L}{0,4}(?:エンティティ|实体|實體|엔티티)|前提\p{L}*|假[设設]|[风風][险險]\p{L}*|リスク|背景|概[述要]|简介|簡介|[术術][语語]表?|用語集?|依[赖賴]\p{L}*|[优優]先[级級]|[组組][织織][结結][构構]|待[釐厘]清\p{L}*|澄清\p{L}*|가정|리스크|개요|배경|용어/iu;

export const PRINCIPLE = /princ[ií]p(?:le|io|e|i)s?\b|prinzip|grundsätze|принцип|nguyên tắc|prinsip|原[则則]|원칙/iu;

/** Capitals make a word normative. Languages without them have set phrases. */
export const NORMATIVE =
  /\b(?:SHALL|MUST|SHOULD|DEBE(?:R[AÁ])?N?|DEVE(?:M|R[AÁ])?|DOI(?:VEN)?T|MUSS|SOLL)(?![A-Za-z])|\b[Ss]hall\b|ДОЛЖ[ЕН]|必[须須]|なければならない|[해어여]야 (?:한다|합니다)/u;

/** The head of a table's column that holds one requirement in each row. */
export const HEADS_REQUIREMENTS = new RegExp(`${REQUIREMENT}|criteri|feature|story|rule|功能|機能|기능`, "iu");

/** The head of a table's column that tracks the work. */
export const TRACKS_PROGRESS =
  /^(?:(?:impl\w* )?status|progress|done|implemented|owner|assignee|estado|statut|статус|状态|狀態|状況|ステータス|進捗|进度|상태)$/iu;
