// The pieces that every view is made of.

import { fill, h, svg } from './dom.js';
import { ago, brief, capitalized, utc } from './format.js';
import { quoted } from './query.js';

const TONES = {
  good: ['hit', 'winner', 'stored', 'confirmed', 'reviewed', 'pass', 'verified'],
  warn: ['stale', 'alert', 'conflict', 'investigate', 'expired', 'errored', 'differs'],
  bad: ['miss', 'invalidated', 'evicted', 'fenced', 'mismatch', 'loop', 'failing'],
};

export function badge(word) {
  const tone = Object.keys(TONES).find((name) => TONES[name].includes(word)) ?? 'plain';
  return h(`span.badge.${tone}`, word);
}

export function heading(title, about, ...actions) {
  return h('div.heading', h('div', h('h1', title), about && h('p.muted', about)), h('div.actions', actions));
}

export function card(title, ...body) {
  return h('section.card', { 'aria-label': title }, h('h2', title), body);
}

export const empty = (...text) => h('p.empty', text);
export const field = (label, input) => h('label.field', h('span', label), input);
export const hash = (text) => h('code', { title: text }, brief(text));
export const when = (time) => h('time', { datetime: time, title: `${utc(time)} UTC` }, ago(time));
export const exactly = (time) => h('time', { datetime: time, title: time }, utc(time));

export const tile = (name, figure, ...notes) => h('div.tile', h('dt', name), h('dd', figure, notes.map((note) => note && h('small', note))));

export function meter(name, share, figure, kind, title) {
  const track = svg('svg', { height: 6, 'aria-hidden': 'true' },
    svg('rect.track', { width: '100%', height: 6, rx: 3 }),
    svg(`rect.${kind}`, { width: `${100 * share}%`, height: 6, rx: 3 }));
  return h('div.meter', { title }, h('span', name), track, h('span.number', figure));
}

export function timeInput(name, value) {
  return h('input', { type: 'datetime-local', name, value, step: 'any', min: '1970-01-01T00:00', max: '9999-12-31T23:59' });
}

export function facts(...rows) {
  return h('dl.facts', rows.filter(Boolean).map(([name, ...value]) => [h('dt', name), h('dd', value)]));
}

export function writerLink(view, writer) {
  return h('a.quiet', { href: view.link('search', { q: `writer:${quoted(writer)}` }) }, writer);
}

export function runLink(view, run) {
  return run && h('a.quiet', { href: view.link('run', { run }) }, run);
}

/** A claim's or a run's labels. Each leads to `to`, a view that takes a search. */
export function labelChips(view, { labels, verified }, to = 'search') {
  return h('span.chips', Object.entries(labels ?? {}).map(([name, value]) => {
    const vouched = verified?.includes(name);
    return h('a.chip', { href: view.link(to, { q: `label:${name}=${quoted(value)}` }), title: `${value} (${vouched ? 'verified' : 'claimed'})` },
      h('span.muted', `${name}=`), shortened(value), vouched && h('span.verified', { role: 'img', 'aria-label': 'verified' }, ' ✓'));
  }));
}

const shortened = (value) => (/^[0-9a-f]{32,}$/.test(value) ? brief(value) : value);

export function entryLink(view, { id, shortcode }) {
  return h('a.code', { href: view.link('entry', { id }) }, shortcode ?? brief(id));
}

export function chips(view, parts) {
  return h('span.chips', Object.entries(parts ?? {}).map(([name, value]) =>
    h('a.chip', { href: view.link('search', { q: `${name}=${quoted(value)}` }), title: value },
      h('span.muted', `${name}=`), shortened(value))));
}

/** `columns` maps each heading to the function that makes its cell. A heading that ends in # is for numbers. */
export function table(columns, items = []) {
  const specs = Object.entries(columns).map(([title, cell]) => (
    { title: title.replace(/ #$/, ''), kind: title.endsWith('#') ? 'number' : null, cell }));
  const body = h('tbody');
  const add = (more) => body.append(...more.map((item) => h('tr', specs.map(({ title, kind, cell }) =>
    h('td', { 'data-label': title, class: kind }, h('div', cell(item)))))));
  add(items);
  const head = h('tr', specs.map(({ title, kind }) => h('th', { scope: 'col', class: kind }, title)));
  return { element: h('table', h('thead', head), body), add };
}

export function failure(error, retry) {
  return h('div.callout.bad', { role: 'alert' },
    h('span', `${capitalized(error.message).replace(/\.$/, '')}.`),
    error.status === 401 && h('a', { href: '#/-/sign-in' }, 'Sign in'),
    retry && h('button', { type: 'button', onclick: retry }, 'Try again'));
}

/** A part of a page that loads, and may fail, by itself. */
export function later(load) {
  const slot = h('div.later');
  const start = async () => {
    fill(slot, empty('Loading…')).setAttribute('aria-busy', 'true');
    fill(slot, await load().catch((error) => failure(error, start))).removeAttribute('aria-busy');
  };
  start();
  return slot;
}

/** A form that does one thing at a time, and shows why that failed. */
export function form(name, submit, ...children) {
  const trouble = h('div.trouble');
  const element = h(`form.${name}`, children, trouble);
  element.addEventListener('submit', async (event) => {
    event.preventDefault();
    if (!element.hasAttribute('aria-busy')) {
      element.setAttribute('aria-busy', 'true');
      fill(trouble);
      try {
        await submit();
      } catch (error) {
        fill(trouble, failure(error));
      }
      element.removeAttribute('aria-busy');
    }
  });
  return element;
}
