// The files that a build tool's entry stands for, and those on which its values disagree.

import { fill, h } from './dom.js';
import { plural, size } from './format.js';
import { badge, card, failure, hash, table } from './widgets.js';

const MAX_SHOWN = 50;

export function outputsCard(view, entry) {
  return whenKnown(view, entry, ({ values: [best], differing }) => card('Outputs',
    table({
      Path: (output) => [h('code', output.path), ' ', differing.includes(output.path) && badge('differs')],
      Hash: (output) => hash(output.hash),
      'Size #': (output) => size(output.size),
    }, best.outputs.slice(0, MAX_SHOWN)).element,
    h('p.caption', `${best.complete ? '' : 'At least '}${plural(best.count, 'output')}, of ${size(best.size)} in all.`,
      best.count > MAX_SHOWN && ` The first ${MAX_SHOWN} are shown.`)));
}

export function differences(view, entry) {
  return whenKnown(view, entry, ({ values, differing }) => values.length > 1 && h('p.caption.footer', differing.length === 0
    ? 'Their outputs are the same. Only the tool\'s own records differ, such as a time or a log.'
    : ['They differ in ', differing.slice(0, MAX_SHOWN).map((path, i) => [i > 0 && ', ', h('code', path)]),
      differing.length > MAX_SHOWN ? ' and more.' : '.']));
}

/** Stays empty unless the server knows the tool's format. */
function whenKnown(view, entry, show) {
  const slot = h('div.slot');
  if (entry.parts?.tool) {
    view.api.get('outputs', { id: entry.id })
      .then((found) => found.values.length > 0 && show(found), failure)
      .then((content) => fill(slot, content));
  }
  return slot;
}
