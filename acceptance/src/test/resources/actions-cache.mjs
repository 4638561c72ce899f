// What actions/cache does in a job: restores `out`, or else builds and saves it. Arguments: the size, the key, restore keys.
import * as cache from '@actions/cache';
import { randomBytes } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';

const [size, key, ...restoreKeys] = process.argv.slice(2);
const matched = await cache.restoreCache(['out'], key, restoreKeys);
if (matched) {
  console.log(`Hit ${matched}.`);
} else {
  mkdirSync('out');
  writeFileSync('out/file', randomBytes(Number(size)));
  await cache.saveCache(['out'], key);
}
