// Finding entries. An id or a shortcode opens its entry; a bare name is tried as a writer and as a key.

import { prefixed } from './api.js';
import { h } from './dom.js';
import { entryTable, paged, readerTable } from './lists.js';
import { looksLikeKey, parseQuery } from './query.js';
import { card, heading } from './widgets.js';
import { noReaders } from './words.js';

export async function search(view) {
  const text = (view.parameters.q ?? '').trim();
  const selector = parseQuery(text);
  if (selector) {
    return matching(view, text, selector);
  }
  const { entry, candidates } = looksLikeKey(text) ? await named(view, text) : {};
  if (entry?.parts) {
    location.replace(view.link('entry', { id: entry.id }));
    return [];
  }
  return [
    heading('Entries', ['Matching ', h('code', text)]),
    candidates?.length > 0 && card('Several keys have this shortcode', h('ul.choices', candidates.map((id) =>
      h('li', h('a.code', { href: view.link('entry', { id }) }, id))))),
    card('As a writer', entries(view, { writer: text }, 'No writer of this name has a claim here.')),
    card('As a key', entries(view, { 'part.key': text }, 'No key has this name. Search other parts as name=value.')),
  ];
}

async function named(view, id) {
  try {
    return { entry: await view.api.get('entry', { id }) };
  } catch (error) {
    if (![400, 404, 409].includes(error.status)) {
      throw error;
    }
    return { candidates: error.candidates };
  }
}

function matching(view, text, { parts, ...rest }) {
  const parameters = { ...rest, ...prefixed('part.', parts) };
  const about = text
    ? ['Matching ', h('code', text)]
    : ['Narrow the list with ', h('code', 'part=value'), ', ', h('code', 'writer:name'), ', ', h('code', 'run:name'), ' or a digest.'];
  const trailed = Object.keys(parameters).length === 1 && (rest.writer || rest.digest);
  return [
    heading('Entries', about, text && view.may('admin')
      && h('a.button', { href: view.link('invalidate', parameters) }, 'Invalidate these…')),
    card(text ? 'Matches' : 'All entries', entries(view, parameters, 'No entry matches.')),
    trailed && card('Readers', paged(view, 'readers', rest, readerTable(view), noReaders(view, 'these'))),
  ];
}

const entries = (view, parameters, nothing) => paged(view, 'entries', parameters, entryTable(view), nothing);
