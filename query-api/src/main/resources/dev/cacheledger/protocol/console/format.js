// Numbers, sizes and times as text. Times are UTC, as in the log and on the command line.

const UNITS = { d: 86_400_000, h: 3_600_000, m: 60_000, s: 1000, ms: 1 };

export const count = (n) => n.toLocaleString('en');
export const plural = (n, noun) => `${count(n)} ${noun}${n === 1 ? '' : 's'}`;
export const sum = (numbers) => numbers.reduce((total, n) => total + n, 0);
/** Rounded down, so that 100.0% means all. */
export const percent = (part, whole) => (whole ? `${(Math.floor((1000 * part) / whole) / 10).toFixed(1)}%` : '–');
export const brief = (hash) => hash.replace(/^sha256:/, '').slice(0, 12);
export const capitalized = (text) => text.charAt(0).toUpperCase() + text.slice(1);

export function size(bytes) {
  const power = Math.min(5, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  return power ? `${(bytes / 1024 ** power).toFixed(1)} ${'KMGTP'[power - 1]}iB` : `${bytes} B`;
}

export function duration(millis) {
  const seconds = Math.round(millis / 1000);
  if (millis < 60_000) {
    return `${(millis / 1000).toFixed(1)} s`;
  }
  return seconds < 3600 ? `${Math.floor(seconds / 60)} min ${seconds % 60} s` : `${Math.floor(seconds / 3600)} h ${Math.floor(seconds / 60) % 60} min`;
}

export function millisOf(text) {
  return sum([...text.matchAll(/(\d+)(ms|[smhd])/g)].map(([, n, unit]) => n * UNITS[unit]));
}

export const utc = (time) => new Date(time).toISOString().slice(0, 19).replace('T', ' ');

export function ago(time) {
  const elapsed = Date.now() - new Date(time);
  const unit = ['d', 'h', 'm'].find((name) => Math.abs(elapsed) >= UNITS[name]);
  if (!unit) {
    return 'just now';
  }
  const amount = Math.floor(Math.abs(elapsed) / UNITS[unit]) + unit;
  return elapsed > 0 ? `${amount} ago` : `in ${amount}`;
}

/** To and from the value of a datetime-local input, which is read as UTC. */
export const toField = (time) => (Date.parse(time) >= 0 ? new Date(time).toISOString().slice(0, -1) : '');
export const fromField = (value) => (value ? new Date(`${value}Z`).toISOString() : null);
