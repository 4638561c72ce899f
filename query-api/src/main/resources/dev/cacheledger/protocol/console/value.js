// Showing a claim's value: as text, whatever it holds, and within bounds, however large it is or unpacks to.

import { prefixed } from './api.js';
import { h } from './dom.js';
import { brief, count, size } from './format.js';
import { isReport, report } from './report.js';

const MAX_BYTES = 4 * 1024 * 1024;
const MAX_CHARACTERS = 200_000;
const HEX_BYTES = 256;
/** Gzip expands at most about 1,000 times, so a slice of this size cannot overshoot MAX_BYTES by much. */
const GZIP_SLICE = 4096;

/** The value of `claim`, or a note on why it cannot be read. It never shows the bytes of another digest. */
export async function valueOf(view, entry, claim, at) {
  if (claim.lost === 'out-of-scope') {
    return note(`This value is confined to the scope ${claim.scope}, so only a token of that scope can read it. `
      + 'Approving it makes it visible to every reader.');
  }
  const lookup = { id: entry.id, at, allowStale: true, minWriters: 1, ...prefixed('attr.', claim.attributes) };
  const response = await view.api.open('value', lookup).catch((error) => {
    if (error.status !== 404) {
      throw error;
    }
  });
  if (!response) {
    return note('This value cannot be read, because a lookup of its key misses.');
  }
  const served = response.headers.get('X-Ledger-Digest');
  if (served !== claim.digest) {
    await response.body.cancel();
    return note(`This value cannot be read, because its key serves ${brief(served)} and not ${brief(claim.digest)}.`);
  }
  const stored = await readSome(response.body);
  const unpacked = await gunzip(stored.bytes);
  const { bytes, cut } = unpacked ?? stored;
  const about = [size(claim.size), unpacked && `gzip, ${cut || stored.cut ? 'over ' : ''}${size(bytes.length)} unpacked`];
  return render(bytes, cut || stored.cut, about);
}

const note = (text) => h('p.callout.warn', text);

function render(bytes, cut, about) {
  const text = textOf(bytes, cut);
  const listing = (kind, content, shortened) => [
    h('p.caption', [...about, kind, shortened].filter(Boolean).join(' · ')),
    h('pre', { tabindex: 0 }, content),
  ];
  if (text === null) {
    return listing('binary', hexDump(bytes), bytes.length > HEX_BYTES && `the first ${HEX_BYTES} bytes`);
  }
  const json = cut ? undefined : jsonOf(text);
  // Parsing can round a number or drop a repeated field, so JSON is indented only where it loses nothing.
  const whole = json !== undefined && JSON.stringify(json) === text.trim() ? JSON.stringify(json, null, 2) : text;
  const shown = whole.slice(0, MAX_CHARACTERS);
  const raw = listing(json === undefined ? 'text' : 'JSON', shown,
    (cut || shown !== whole) && `the first ${count(shown.length)} characters; cacheledger get fetches it all`);
  return isReport(json) ? [report(json), h('details', h('summary', 'The report as stored'), raw)] : raw;
}

async function readSome(stream) {
  const reader = stream.getReader();
  const chunks = [];
  for (let total = 0; total <= MAX_BYTES; total += chunks.at(-1).length) {
    const { done, value } = await reader.read();
    if (done) {
      return { bytes: await joined(chunks), cut: false };
    }
    chunks.push(value);
  }
  await reader.cancel();
  return { bytes: await joined(chunks), cut: true };
}

async function joined(chunks) {
  return new Uint8Array(await new Blob(chunks).slice(0, MAX_BYTES).arrayBuffer());
}

/** Null if the bytes are not sound gzip. */
async function gunzip(bytes) {
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) {
    return null;
  }
  let offset = 0;
  const slices = new ReadableStream({
    pull: (out) => (offset < bytes.length ? out.enqueue(bytes.subarray(offset, (offset += GZIP_SLICE))) : out.close()),
  });
  return readSome(slices.pipeThrough(new DecompressionStream('gzip'))).catch(() => null);
}

function textOf(bytes, cut) {
  try {
    const text = new TextDecoder('utf-8', { fatal: true }).decode(bytes, { stream: cut });
    return text.includes('\0') ? null : text;
  } catch {
    return null;
  }
}

/** Undefined unless it is JSON that is shallow enough to indent. */
function jsonOf(text) {
  try {
    const json = JSON.parse(text);
    return isShallow(json, 32) ? json : undefined;
  } catch {
    return undefined;
  }
}

function isShallow(json, depth) {
  return typeof json !== 'object' || (depth > 0 && Object.values(json ?? {}).every((inner) => isShallow(inner, depth - 1)));
}

function hexDump(bytes) {
  const lines = [];
  for (let offset = 0; offset < Math.min(bytes.length, HEX_BYTES); offset += 16) {
    const row = [...bytes.subarray(offset, offset + 16)];
    const hex = row.map((byte) => byte.toString(16).padStart(2, '0')).join(' ');
    const ascii = row.map((byte) => (byte >= 32 && byte < 127 ? String.fromCharCode(byte) : '.')).join('');
    lines.push(`${offset.toString(16).padStart(4, '0')}  ${hex.padEnd(47)}  ${ascii}`);
  }
  return lines.join('\n');
}
