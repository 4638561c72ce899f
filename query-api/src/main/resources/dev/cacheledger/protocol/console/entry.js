// One key: what it serves and why, now or at a past time.

import { valueWithApproval } from './approval.js';
import { fill, h } from './dom.js';
import { brief, fromField, size, toField, utc } from './format.js';
import { claimColumns, paged, readerTable } from './lists.js';
import { outputsCard } from './outputs.js';
import { badge, card, chips, entryLink, exactly, facts, form, heading, labelChips, runLink, table, timeInput, writerLink } from './widgets.js';
import { MISSES, act, detail, noReaders, redirectFate, stands } from './words.js';

export async function entry(view) {
  const { id, at } = view.parameters;
  const found = await view.api.get('entry', { id, at });
  const title = [h('span.code', found.shortcode ?? brief(found.id)), ' ', badge(found.status), ' ', found.alert && badge('alert')];
  const value = h('div.slot');
  const show = (claim) => {
    const shown = card(`Value ${brief(claim.digest)}`, valueWithApproval(view, found, claim, at));
    fill(value, shown);
    shown.tabIndex = -1;
    shown.focus();
  };
  return [
    heading(title, chips(view, found.parts), timeControl(view, found.id, at),
      !at && view.may('write') && h('a.button', { href: view.link('invalidate', { id: found.id }) }, 'Invalidate…')),
    at && h('p.callout.past', h('span', `This is the entry as it stood at ${utc(at)} UTC.`),
      h('a', { href: view.link('entry', { id: found.id }) }, 'Back to now')),
    h('div.split',
      h('div.stack', answer(view, found, show), value, !at && outputsCard(view, found), found.redirect && redirect(view, found),
        found.claims.length > 0 && claims(view, found, show)),
      card('Timeline', paged(view, 'history', { id: found.id }, timeline(view, found.id, at), 'No event names this key.'))),
    card('Readers', paged(view, 'readers', { id: found.id, until: at }, readerTable(view),
      noReaders(view, 'this key'))),
  ];
}

function timeControl(view, id, at) {
  const input = timeInput('at', toField(at));
  const go = () => location.assign(view.link('entry', { id, at: fromField(input.value) }));
  return form('inline', go, h('label', h('span.muted', 'As of (UTC)'), input), h('button', 'View'));
}

function answer(view, { id, status, reason, alert, winner }, show) {
  const key = ['Id', h('code', id)];
  if (!winner) {
    return card('No winner', h('p.lead', badge(reason), ' ', MISSES[reason]), facts(key));
  }
  return card('Winner',
    status === 'stale' && h('p.callout.warn', 'Every claim has expired. This one is served only to readers that allow that.'),
    alert && h('p.callout.warn', 'The verdict is investigate, and the value is not reviewed under this key.'),
    facts(
      ['Value', h('code', winner.digest)],
      ['Written by', writerLink(view, winner.writer), winner.run && [' in run ', runLink(view, winner.run)], ' at ', exactly(winner.createdAt)],
      Object.keys(winner.labels).length > 0 && ['Labels', labelChips(view, winner)],
      ['Expires', winner.expiresAt ? exactly(winner.expiresAt) : 'Never'],
      winner.review && ['Review', act('Approved', winner.review)],
      winner.signatures?.length > 0 && ['Signatures', winner.signatures.length],
      key),
    h('div.footer', h('button', { type: 'button', onclick: () => show(winner) }, `Show value (${size(winner.size)})`)));
}

function redirect(view, found) {
  const { to, parts, writer, createdAt } = found.redirect;
  return card('Redirect', facts(
    ['To', entryLink(view, { id: to }), ' ', chips(view, parts)],
    ['Made by', writerLink(view, writer), ' at ', exactly(createdAt)],
    ['Effect', redirectFate(found)],
    found.via.length > 1 && ['Path', found.via.map((id, i) => [i > 0 && ' → ', entryLink(view, { id })])]));
}

function claims(view, found, show) {
  const columns = claimColumns(view, found);
  const reviewable = (claim) => claim.digest !== found.winner?.digest && stands(claim)
    && view.may('review') && !view.parameters.at;
  const review = (claim) => h('button.link', { type: 'button', onclick: () => show(claim) }, 'Review this value');
  const Why = (claim) => [columns.Why(claim), reviewable(claim) && h('small', review(claim))];
  return card('Claims', table({ ...columns, Why }, found.claims).element);
}

function timeline(view, id, at) {
  const element = h('ol.timeline');
  const item = (event) => h('li', { class: at && Date.parse(event.time) > Date.parse(at) ? 'after' : null },
    h('span.chips', h('strong', event.type), event.outcome !== 'applied' && badge(event.outcome),
      h('span', 'by ', writerLink(view, event.actor))),
    h('small', detail(event)),
    h('small', h('a', { href: view.link('entry', { id, at: event.time }), title: 'View the entry as of this event' },
      `${utc(event.time)} UTC`)));
  return { element, add: (events) => element.append(...events.map(item)) };
}
