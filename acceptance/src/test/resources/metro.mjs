// What Metro does for each file: a failure to read is fatal, and one to write is reported. Arguments: the URL, and a token.
import { Cache, HttpStore } from 'metro-cache';
import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';

const [endpoint, token] = process.argv.slice(2);
const cache = new Cache([new HttpStore({ endpoint, headers: token ? { Authorization: `Bearer ${token}` } : {} })]);
const key = Buffer.from('0123456789abcdef');
const found = await cache.get(key);
const result = found ?? { code: randomBytes(9000).toString('hex') };
writeFileSync('out.js', result.code);
if (found) {
  console.log('Hit.');
} else {
  await cache.set(key, result).catch((error) => console.log(error.errors.map((cause) => cause.cause ?? cause).join()));
}
