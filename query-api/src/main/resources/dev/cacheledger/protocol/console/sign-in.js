// A token for a server that has them, or a name for one that is open.

import { whoAmI } from './api.js';
import { h } from './dom.js';
import { credentials, keepName, keepToken } from './session.js';
import { field, form } from './widgets.js';

export function signIn(open, then, why) {
  const input = h('input', { type: open ? 'text' : 'password', required: true, autocomplete: 'off', autofocus: true });
  const submit = async () => {
    const text = input.value.trim();
    if (open) {
      await whoAmI(null, credentials(null, text));
      keepName(text);
    } else if (/^[ -~]+$/.test(text)) {
      await whoAmI(null, credentials(text, null));
      keepToken(text);
    } else {
      throw new Error('a token has only ASCII letters, digits and punctuation');
    }
    then();
  };
  const about = open
    ? 'This server has no tokens. Your reviews and invalidations are logged under the name that you give.'
    : ['Paste a token made by ', h('code', 'cacheledger token'), '. It is kept in this tab until you close it.'];
  return h('section.card.gate',
    h('h1', open ? 'Set your name' : 'Sign in'),
    h('p.muted', why, about),
    form('stack', submit, field(open ? 'Name' : 'Token', input), h('button.primary', open ? 'Save' : 'Sign in')));
}
