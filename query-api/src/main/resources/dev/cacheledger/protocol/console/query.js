// The search box's language: part=value, label:name=value, writer:NAME, run:NAME and sha256:HEX, ANDed. A value may be a JSON string.

const TERM = /(?:(writer|run):|(label:)?([^\s=:"]+)=)("(?:[^"\\]|\\.)*"|[^\s"]\S*)(?:\s+|$)|(sha256:\S+)\s*/sy;

/** The selector that `text` spells, or null if it is anything else, such as an id or a bare name. */
export function parseQuery(text) {
  const source = text.trim();
  const parts = new Map();
  const labels = new Map();
  const selector = {};
  for (TERM.lastIndex = 0; TERM.lastIndex < source.length; ) {
    const [, field, label, part, value, digest] = TERM.exec(source) ?? [];
    const plain = digest ?? (value && unquoted(value));
    if (plain == null) {
      return null;
    } else if (part) {
      (label ? labels : parts).set(part, plain);
    } else {
      selector[field ?? 'digest'] = plain;
    }
  }
  return { ...selector, ...(labels.size > 0 && { labels: Object.fromEntries(labels) }), parts: Object.fromEntries(parts) };
}

/** A value as parseQuery reads it back. */
export const quoted = (value) => (/^[^\s"]+$/.test(value) ? value : JSON.stringify(value));

/** Names and values as parseQuery reads parts. */
export const spelled = (pairs) => Object.entries(pairs).map(([name, value]) => `${name}=${quoted(value)}`).join(' ');

export function looksLikeKey(text) {
  return /^([0-9a-f]{64}|.+-[0-9a-f]{7,64})$/.test(text);
}

function unquoted(value) {
  try {
    return value.startsWith('"') ? JSON.parse(value) : value;
  } catch {
    return null;
  }
}
