// The ledger's decisions in plain words. They follow Explanations.java, which the command line uses.

import { brief, utc } from './format.js';

/** An empty list of readers proves nothing while the access trail is off. */
export const noReaders = (view, what) => (view.caller.accessTrail === false
  ? 'The access trail is off, so lookups are not recorded, and anyone may have been served.'
  : `Nobody is on record as having been served ${what}.`);

export const MISSES = {
  absent: 'No value has been written under this key, or it has been forgotten.',
  invalidated: 'What was written has been withdrawn.',
  evicted: "The value's bytes are gone from the blob store, or were damaged.",
  'no-match': 'No claim has the attributes asked for.',
  untrusted: "No claim meets this reader's demands on scope, signers, writers or review.",
  dangling: 'A redirect leads to a key that has no value.',
  loop: 'Its redirects lead in a circle, or on for too long.',
};

export const act = (verb, { actor, note }) => `${verb} by ${actor}${note ? ` (${note})` : ''}`;

export function pairs(named) {
  return Object.entries(named ?? {}).map(([name, value]) => `${name}=${value}`).join(' ');
}

/** Whether a claim has been neither withdrawn nor evicted. */
export const stands = (claim) => claim.lost !== 'invalidated' && claim.lost !== 'evicted';

/** Why a claim won or lost. */
export function standing(claim, winner) {
  switch (claim.lost ?? 'wins') {
    case 'wins':
      if (claim.review) {
        return act('Reviewed', claim.review);
      }
      return claim.promoted ? 'The latest to replace' : 'The earliest that stands';
    case 'invalidated':
      return act('Invalidated', claim.withdrawal);
    case 'evicted':
      return 'Its bytes are gone or damaged';
    case 'out-of-scope':
      return `Confined to the scope ${claim.scope} until it is reviewed`;
    case 'no-match':
      return 'Lacks an attribute that was asked for';
    case 'unsigned':
      return 'Not signed by enough trusted certificates';
    case 'too-few-writers':
      return 'Too few writers claim this value';
    case 'unreviewed':
      return 'Not reviewed';
    case 'expired':
      return `Expired at ${utc(claim.expiresAt)} UTC`;
    default:
      if (winner?.digest === claim.digest) {
        return 'Agrees with the winner';
      }
      return winner?.promoted ? 'The winner was promoted over it' : 'The winner came first';
  }
}

export function redirectFate({ redirect, via }) {
  if (redirect.withdrawal) {
    return `${act('That was invalidated', redirect.withdrawal)}.`;
  }
  return via.length ? 'The lookup went that way.' : "The key's own claim comes first.";
}

export function selected({ id, parts, labels, writer, run, digest, since, until }) {
  const terms = Object.entries({ writer, run, digest: digest && brief(digest), since, until });
  const words = [pairs(parts), ...Object.entries(labels ?? {}).map((pair) => `label:${pair.join('=')}`),
    ...terms.filter(([, value]) => value).map((term) => term.join(':'))];
  return words.filter(Boolean).join(' ') || (id ? 'this key' : 'everything');
}

/** What an event says, beyond its type, actor and outcome. */
export function detail(event) {
  return [
    event.action,
    event.digest && brief(event.digest),
    pairs(event.attributes),
    event.to && `to ${brief(event.to)}`,
    event.selector && selected(event.selector),
    event.labels?.runner && `on ${event.labels.runner}`,
    event.scope && `in scope ${event.scope}`,
    event.note && `“${event.note}”`,
  ].filter(Boolean).join(' ');
}
