// An OIDC issuer on loopback: node oidc-issuer.mjs TOOLS_FOLDER PORT
// Beside discovery and keys, /id-token answers as GitHub's runner service does. Its query gives the token's claims, and
// `rotate` has it signed with a new key.
import { createServer } from 'node:http';
import { createRequire } from 'node:module';

const [tools, port] = process.argv.slice(2);
const { OAuth2Issuer, OAuth2Service } = await import(createRequire(`${tools}/`).resolve('oauth2-mock-server'));
const issuer = new OAuth2Issuer();
issuer.url = `http://127.0.0.1:${port}`;
const standard = new OAuth2Service(issuer).requestHandler;
let key = await issuer.keys.generate('RS256');

async function idToken(query) {
  const { audience, rotate, ...claims } = Object.fromEntries(query);
  key = rotate ? await issuer.keys.generate('RS256') : key;
  return issuer.buildToken({
    kid: key.kid,
    expiresIn: 300,
    scopesOrTransform: (header, payload) => Object.assign(payload, { aud: audience }, claims),
  });
}

createServer(async (request, response) => {
  const { pathname, searchParams } = new URL(request.url, issuer.url);
  if (pathname !== '/id-token') {
    standard(request, response);
  } else if (request.headers.authorization === 'Bearer runner-secret') {
    response.end(JSON.stringify({ value: await idToken(searchParams) }));
  } else {
    response.writeHead(401).end();
  }
}).listen(Number(port), '127.0.0.1');

const parent = process.ppid;
setInterval(() => process.ppid !== parent && process.exit(), 1000);
