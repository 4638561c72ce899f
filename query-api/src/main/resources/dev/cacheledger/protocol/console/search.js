// Finding entries. An id or a shortcode opens its entry; a bare name is tried as a writer and as a key.

import { flat } from './api.js';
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

function matching(view, text, selector) {
  const parameters = flat(selector);
  const about = text
    ? ['Matching ', h('code', text)]
    : ['Narrow the list with ', h('code', 'part=value'), ', ', h('code', 'writer:name'), ', ', h('code', 'run:name'), ', ',
      h('code', 'label:name=value'), ' or a digest.'];
  const trailed = text && Object.keys(selector.parts).length === 0;
  return [
    heading('Entries', about, selector.run && h('a.button', { href: view.link('run', { run: selector.run }) }, 'Show this run'), text && view.may('admin')
      && h('a.button', { href: view.link('invalidate', parameters) }, 'Invalidate these…')),
    card(text ? 'Matches' : 'All entries', entries(view, parameters,
      selector.run ? 'This run wrote nothing that matches. Its page has its hits and misses.' : 'No entry matches.')),
    trailed && card('Readers', paged(view, 'readers', parameters, readerTable(view), noReaders(view, 'these'))),
  ];
}

const entries = (view, parameters, nothing) => paged(view, 'entries', parameters, entryTable(view), nothing);
