// Paged lists, and the tables that several views share.

import { fill, h } from './dom.js';
import { count, size, utc } from './format.js';
import { badge, chips, empty, entryLink, form, hash, later, runLink, table, when, writerLink } from './widgets.js';
import { standing } from './words.js';

const PAGE = 50;
/** A page can be empty and still have a next. After this many, the reader is asked whether to go on. */
const MAX_EMPTY_PAGES = 20;

/** The items of `path`, a page at a time, in `list`: an `element` and a function to `add` items to it. */
export function paged(view, path, parameters, list, nothing) {
  return later(async () => {
    let next = null;
    let shown = 0;
    const none = empty();
    const cut = h('p.muted');
    const more = form('more', () => load(), h('button', 'Load more'));
    const load = async () => {
      const before = shown;
      let pages = 0;
      do {
        const page = await view.api.get(path, { ...parameters, limit: PAGE, next });
        const items = Object.values(page).find(Array.isArray);
        list.add(items);
        shown += items.length;
        next = page.next;
        cut.hidden = !page.horizon;
        fill(cut, page.horizon && `History before ${utc(page.horizon)} UTC has been forgotten.`);
      } while (next && shown === before && ++pages < MAX_EMPTY_PAGES);
      list.element.hidden = shown === 0;
      none.hidden = shown > 0;
      fill(none, shown === 0 && (next ? 'Nothing so far, but there is more to search.' : nothing));
      more.hidden = !next;
    };
    await load();
    return [cut, list.element, none, more];
  });
}

export function entryTable(view, entries) {
  return table({
    Entry: (entry) => entryLink(view, entry),
    Parts: (entry) => chips(view, entry.parts),
    Status: (entry) => h('span.chips', badge(entry.reason ?? entry.status), entry.alert && badge('alert')),
    Winner: ({ winner }) => winner && writerLink(view, winner.writer),
    'Size #': ({ winner }) => winner && size(winner.size),
    'Written #': ({ winner }) => winner && when(winner.createdAt),
  }, entries);
}

export function readerTable(view, readers) {
  return table({
    Reader: (reader) => reader.actor,
    Run: (reader) => runLink(view, reader.run),
    Entry: (reader) => entryLink(view, reader),
    Value: (reader) => hash(reader.digest),
    'Written by': (reader) => writerLink(view, reader.writer),
    'Times #': (reader) => count(reader.count),
    'Last #': (reader) => when(reader.last),
  }, readers);
}

export function claimColumns(view, { winner }) {
  return {
    Standing: (claim) => h('span.chips', badge(claim.lost ?? 'winner'), claim.alert && badge('alert')),
    Value: (claim) => [hash(claim.digest), h('small', size(claim.size))],
    Writer: (claim) => [writerLink(view, claim.writer),
      claim.labels?.runner && h('small', `on ${claim.labels.runner}`), claim.run && h('small', 'run ', runLink(view, claim.run))],
    Why: (claim) => [
      standing(claim, winner),
      Object.entries(claim.attributes ?? {}).map((pair) => h('small', pair.join('='))),
    ],
    'Written #': (claim) => when(claim.createdAt),
  };
}
