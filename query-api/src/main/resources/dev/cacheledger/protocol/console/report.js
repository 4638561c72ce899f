// A summary of a Hipcheck report. A writer chose every field, so none is trusted to have its usual type.

import { h } from './dom.js';
import { badge, facts, table } from './widgets.js';

const MAX_ROWS = 100;
const MAX_CHARACTERS = 2000;

export const isReport = (json) => ['Pass', 'Investigate'].includes(json?.recommendation?.kind);

export function report(json) {
  const { kind, risk_score: score } = json.recommendation;
  const analyses = ['failing', 'errored', 'passing'].flatMap((result) =>
    listOf(json[result]).map((item) => ({ ...item, ...(item?.analysis?.name && item.analysis), result })));
  const rows = table({
    Result: ({ result }) => badge(result === 'passing' ? 'pass' : result),
    Analysis: ({ name, analysis }) => h('code', text(name ?? analysis)),
    Finding: ({ message, error, concerns }) => [
      text(message ?? error?.msg ?? error),
      listOf(concerns).slice(0, MAX_ROWS).map((concern) => h('small', text(concern))),
      beyond(listOf(concerns)),
    ],
  }, analyses.slice(0, MAX_ROWS));
  return [
    facts(
      ['Recommendation', badge(kind.toLowerCase()), score != null && ` risk score ${text(score)}`],
      ['Repository', text(json.repo_name), ' at ', h('code', text(json.repo_head))],
      ['Analyzed', `${text(json.analyzed_at)} by Hipcheck ${text(json.hipcheck_version)}`]),
    analyses.length > 0 && rows.element,
    beyond(analyses),
  ];
}

const listOf = (value) => (Array.isArray(value) ? value : []);
const beyond = (items) => items.length > MAX_ROWS && h('small', `and ${items.length - MAX_ROWS} more`);

function text(value) {
  const whole = typeof value === 'string' ? value : JSON.stringify(value ?? undefined) ?? '';
  return whole.length > MAX_CHARACTERS ? `${whole.slice(0, MAX_CHARACTERS)}…` : whole;
}
