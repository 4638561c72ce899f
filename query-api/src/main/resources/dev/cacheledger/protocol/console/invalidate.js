// Withdrawing claims. Only a request that has been previewed can be confirmed, and an edit discards the preview.

import { flat, newEventId, under } from './api.js';
import { cascadeCard, cascadeExtent } from './cascade.js';
import { fill, h } from './dom.js';
import { fromField, plural, toField } from './format.js';
import { entryTable, readerTable } from './lists.js';
import { parseQuery, spelled } from './query.js';
import { card, empty, field, form, heading, timeInput } from './widgets.js';
import { noReaders } from './words.js';

export function invalidate(view) {
  const title = heading('Invalidate', 'Withdraw the claims that match every field. Later writes are not affected, and history keeps everything.');
  if (!view.may('write')) {
    return [title, h('p.callout.warn', 'Invalidating one key needs the write role, and a selector needs admin.')];
  }
  const admin = view.may('admin');
  const given = view.parameters;
  const text = (name, placeholder, value = given[name]) =>
    h('input', { name, placeholder, value, spellcheck: 'false', autocomplete: 'off', required: name === 'id' && !admin });

  const result = h('div.stack');
  let edits = 0;
  const submit = async () => {
    const [request, asOf] = [requestOf(new FormData(selector)), edits];
    fill(result);
    const [impact, found] = await Promise.all([
      view.api.dryRun('invalidations', request).catch(nothingIfUnknown),
      view.api.search(request).catch(() => ({ matching: [], complete: false })),
    ]);
    if (edits === asOf) {
      fill(result, preview(view, request, impact, found)).firstChild.focus();
    }
  };
  const selector = form('fields', submit,
    field('Id or shortcode', text('id')),
    admin && [
      field('Writer', text('writer')),
      field('Run', text('run')),
      field('Parts', text('parts', 'name=value name=value', spelled(under('part.', given)))),
      field('Labels', text('labels', 'runner=name commit=hash', spelled(under('label.', given)))),
      field('Written since (UTC)', timeInput('since', toField(given.since))),
      field('Written until (UTC)', timeInput('until', toField(given.until))),
      field('Digest', text('digest', 'sha256:…')),
    ],
    field('Reason', text('reason', 'Kept in the log')),
    h('div.submit', h('button.primary', 'Preview'), admin
      ? [
        !view.caller.scope && h('label.check', h('input', { type: 'checkbox', name: 'cascade', checked: Boolean(given.cascade) }),
          'Cascade to what its readers wrote afterwards'),
        h('label.check', h('input', { type: 'checkbox', name: 'all' }), 'With no field set, match everything'),
      ]
      : h('span.muted', 'Selecting by writer, run, label, parts or time needs the admin role.')));
  selector.addEventListener('input', () => {
    edits++;
    fill(result);
  });
  return [
    title,
    view.caller.scope && h('p.callout.past', `Your token withdraws only what is confined to the scope ${view.caller.scope}.`),
    card('Selector', selector),
    result,
  ];
}

function requestOf(data) {
  const given = [...data].map(([name, value]) => [name, value.trim()]).filter(([, value]) => value);
  const { parts, labels, since, until, all, cascade, ...rest } = Object.fromEntries(given);
  return {
    ...rest,
    parts: pairsIn('parts', parts),
    labels: pairsIn('labels', labels),
    since: fromField(since),
    until: fromField(until),
    all: Boolean(all),
    cascade: Boolean(cascade),
  };
}

function pairsIn(name, text = '') {
  const parsed = parseQuery(text);
  if (!parsed || Object.keys(parsed).length > 1) {
    throw new Error(`${name} are written name=value, with spaces between them and quotes around a value that has one`);
  }
  return parsed.parts;
}

/** A shortcode that this namespace does not have may be another's. */
function nothingIfUnknown(error) {
  if (error.status !== 404) {
    throw error;
  }
  return { matched: 0, claims: 0, complete: true, sample: [], readers: [] };
}

/** Links to this form, filled in, in the other namespaces where it matches. */
function elsewhere(view, { all, cascade, ...fields }, { matching, complete }, lead) {
  const links = matching.filter((name) => name !== view.namespace)
    .map((name) => h('a', { href: view.link('invalidate', { ...flat(fields), cascade: cascade || null }, name) }, name));
  return [
    links.length > 0 && h('p.callout.warn', lead, links.flatMap((link, index) => [index ? ', ' : ' ', link]), '.'),
    !complete && h('p.caption', 'Not every other namespace could be searched.'),
  ];
}

function preview(view, request, { matched, claims, complete, sample, readers, moreReaders, runs, untraceable }, found) {
  const extent = `${complete ? '' : 'at least '}${plural(claims, 'claim')} under ${plural(matched, 'key')}`;
  const eventId = newEventId();
  const confirm = async () => {
    const done = await view.api.write('invalidations', request, eventId);
    if (done.runs) {
      // The cascade may have found more than its preview did.
      summary.parentNode?.replaceChildren(h('p.callout', { role: 'status' }, 'Invalidated.'), cascadeCard(view, done.runs, done.untraceable));
    } else {
      view.done('Invalidated.', request.id ? view.link('entry', { id: request.id }) : view.link('overview'));
    }
  };
  const nothing = matched === 0 && complete && !runs?.some((run) => run.claims > 0);
  const summary = card('Preview', nothing ? [
    empty(`Nothing matched among what stands in the namespace ${view.namespace}.`),
    elsewhere(view, request, found, 'It would match in'),
  ] : [
    form('confirm', confirm,
      h('p', 'This withdraws ', h('strong', extent), runs && cascadeExtent(runs),
        ', and whatever else matches by the time you confirm. It cannot be undone.'),
      h('button.danger', 'Confirm invalidation')),
    sample.length > 0 && entryTable(view, sample).element,
    sample.length < matched && h('p.caption', `The first ${sample.length} keys are shown.`),
    !request.all && elsewhere(view, request, found, 'It also matches in'),
  ]);
  summary.tabIndex = -1;
  return [summary, runs && cascadeCard(view, runs, untraceable), (!nothing || readers.length > 0) && card('Readers',
    readers.length ? readerTable(view, readers).element : empty(noReaders(view, 'these')),
    moreReaders && h('p.caption', 'There are more, which cacheledger readers lists.'))];
}
