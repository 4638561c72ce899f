// The frame around the views, and the routing. An address is #/NAMESPACE/VIEW?PARAMETERS.

import { apiOf, queryOf, whoAmI } from './api.js';
import { conflicts } from './conflicts.js';
import { fill, h } from './dom.js';
import { disk } from './disk.js';
import { entry } from './entry.js';
import { invalidate } from './invalidate.js';
import { overview } from './overview.js';
import { reviews } from './reviews.js';
import { run } from './run.js';
import { runs } from './runs.js';
import { search } from './search.js';
import { hasToken, may, roleIn, signOut } from './session.js';
import { signIn } from './sign-in.js';
import { badge, failure } from './widgets.js';

const VIEWS = new Map(Object.entries({ overview, runs, run, search, entry, reviews, conflicts, disk, invalidate }));
const TABS = { overview: 'Overview', runs: 'Runs', search: 'Entries', reviews: 'Review queue', conflicts: 'Conflicts', disk: 'Disk', invalidate: 'Invalidate' };
/** The tab of each view that shows one thing. */
const LISTS = { entry: 'search', run: 'runs' };
const SIGN_IN = '#/-/sign-in';
const NOTICE_MILLIS = 6000;

const find = (selector) => document.querySelector(selector);
const linkTo = (namespace, name, parameters = {}) => `#/${namespace}/${name}${queryOf(parameters)}`;

let leaving = new AbortController();
let lastAddress = '#/';
let noticeTimer;

function address() {
  const [, namespace, name, query] = /^(?:#\/([a-z0-9][a-z0-9._-]*)\/?([a-z]*)\??(.*))?/.exec(location.hash);
  return { namespace, name: name || 'overview', parameters: Object.fromEntries(new URLSearchParams(query)) };
}

async function render(moveFocus = true) {
  leaving.abort();
  leaving = new AbortController();
  const { signal } = leaving;
  const main = find('main');
  main.setAttribute('aria-busy', 'true');
  const content = await page(signal).catch((error) => (signal.aborted ? null : refused(error)));
  if (!signal.aborted) {
    fill(main, content).removeAttribute('aria-busy');
    document.title = [main.querySelector('h1')?.textContent, address().namespace, 'cacheledger'].filter(Boolean).join(' · ');
    (main.querySelector('[autofocus]') ?? (moveFocus ? main : null))?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }
}

async function page(signal) {
  const caller = await whoAmI(signal);
  const { namespace, name, parameters } = address();
  frame(caller, namespace, name, parameters);
  if (location.hash === SIGN_IN) {
    return signIn(caller.open, () => go(lastAddress));
  }
  lastAddress = location.hash || '#/';
  if (!namespace && caller.namespaces.length > 0) {
    history.replaceState(null, '', linkTo(caller.namespaces[0].name, 'overview'));
    return page(signal);
  } else if (!hasToken() && !roleIn(caller, namespace)) {
    frame(null);
    return signIn(false, render);
  } else if (!namespace) {
    return welcome();
  } else if (!VIEWS.has(name)) {
    throw new Error('the console has no such page');
  }
  return VIEWS.get(name)({
    caller,
    namespace,
    parameters,
    api: apiOf(namespace, signal),
    may: (role) => may(caller, namespace, role),
    link: (to, given, within = namespace) => linkTo(within, to, given),
    done: (message, next = location.hash) => {
      announce(message);
      if (!signal.aborted) {
        go(next);
      }
    },
  });
}

function refused(error) {
  if (error.status !== 401) {
    return failure(error, () => render());
  }
  const why = hasToken() && 'The server no longer accepts your token. ';
  signOut();
  frame(null);
  return signIn(false, () => go(location.hash === SIGN_IN ? lastAddress : location.hash), why);
}

function welcome() {
  return h('section.card.gate', h('h1', 'Nothing here yet'),
    h('p.muted', 'There is no namespace that you may read. One is made by its first write:'),
    h('pre', 'cacheledger put readme README.md'));
}

function frame(caller, namespace, name, parameters) {
  find('#namespace').hidden = find('#search').hidden = !namespace;
  fill(find('#warnings'), caller?.warnings?.map((warning) => h('p.callout.bad', { role: 'alert' }, warning)));
  fill(find('#caller'), caller && identity(caller, namespace));
  fill(find('header nav'), namespace && Object.entries(TABS)
    .filter(([tab]) => tab !== 'invalidate' || may(caller, namespace, 'write'))
    .map(([tab, title]) => h('a', {
      href: linkTo(namespace, tab),
      'aria-current': tab === (LISTS[name] ?? name) && 'page',
    }, title)));
  if (namespace) {
    const names = new Set([...caller.namespaces.map((known) => known.name), namespace]);
    fill(find('#namespace'), [...names].map((option) => h('option', { selected: option === namespace }, option)));
    find('.brand').href = linkTo(namespace, 'overview');
    if (document.activeElement !== find('#query')) {
      find('#query').value = parameters.q ?? '';
    }
  }
}

function identity(caller, namespace) {
  const role = namespace && roleIn(caller, namespace);
  const leave = () => {
    signOut();
    find('.brand').href = '#/';
    go('#/');
  };
  return [
    h('span.actor', caller.actor),
    role && badge(caller.scope ? `${role} in scope ${caller.scope}` : role),
    hasToken() && !caller.open
      ? h('button.link', { type: 'button', onclick: leave }, 'Sign out')
      : h('a', { href: SIGN_IN }, caller.open ? 'Set name' : 'Sign in'),
  ];
}

function go(hash) {
  if (hash === location.hash) {
    render();
  } else {
    location.hash = hash;
  }
}

function announce(message) {
  fill(find('#notice'), message);
  clearTimeout(noticeTimer);
  noticeTimer = setTimeout(() => fill(find('#notice')), NOTICE_MILLIS);
}

// The arrow keys change a select at every step, so it keeps the focus.
addEventListener('hashchange', () => render(document.activeElement !== find('#namespace')));
addEventListener('keydown', (event) => {
  if (event.key === '/' && !event.ctrlKey && !event.metaKey && !event.target.matches('input, select')) {
    event.preventDefault();
    find('#query').focus();
    find('#query').select();
  }
});
find('#skip').addEventListener('click', () => find('main').focus());
find('#namespace').addEventListener('change', ({ target }) => {
  const { name } = address();
  go(linkTo(target.value, LISTS[name] ?? name));
});
find('#search').addEventListener('submit', (event) => {
  event.preventDefault();
  go(linkTo(address().namespace, 'search', { q: find('#query').value.trim() || null }));
});
render(false);
