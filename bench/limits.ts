// npx tsx bench/limits.ts [name]
// Time and memory for the worst requests that we can build just under the limits. Each runs in a process of its own.
// All but the first two need an issuer that the service trusts to delegate, or one of its delegates.
import { spawnSync } from "node:child_process";
import { generateKeyPairSync, sign } from "node:crypto";
import { fileURLToPath } from "node:url";
import { type Credentials, createMonitor, type Policy } from "speaksfor";

const PATIENCE_SECONDS = 30;
const AUDIENCE = "https://service.example";
const SUPPORTING = 15;

const times = <T>(count: number, make: (index: number) => T): T[] => Array.from({ length: count }, (_, i) => make(i));

function issuer(name: string) {
  const { privateKey, publicKey } = generateKeyPairSync("ed25519");
  const iss = `https://${name}.example`;
  const encode = (part: object) => Buffer.from(JSON.stringify(part)).toString("base64url");
  const says = (claims: object): string => {
    const payload = { iss, aud: AUDIENCE, sub: "ann", exp: Math.floor(Date.now() / 1000) + 3600, ...claims };
    const text = `${encode({ alg: "EdDSA" })}.${encode(payload)}`;
    return `${text}.${sign(null, Buffer.from(text), privateKey).toString("base64url")}`;
  };
  return { says, named: { issuer: iss, keys: { keys: [publicKey.export({ format: "jwk" })] } } };
}

const login = issuer("login");
const hr = issuer("hr");
/** HR, then its delegates: one speaker for each supporting token. */
const speakers = [hr, ...times(SUPPORTING - 1, (index) => issuer(`d${index}`))];
const authority = { attributes: ["groups", "regions"], policy: { permissions: ["read"] }, delegate: 8 };

const policy: Policy = {
  version: 1,
  audience: AUDIENCE,
  issuers: { login: { ...login.named, namespace: "corp" }, hr: { ...hr.named, namespace: "corp" } },
  attributes: { regions: "string[]" },
  trust: [
    { issuer: "login", attributes: ["identity"] },
    { issuer: "hr", ...authority },
  ],
  types: { doc: { attributes: { title: "string" }, permissions: ["read"] } },
  grants: [{ to: ["corp/ann"], permissions: ["read"], type: "doc", object: "own" }],
};

/** As many alternatives as fit in a carried condition, as a balanced tree so that its depth passes too. */
function longCondition(alternative: (index: number) => string, room = 1024): string {
  const join = (parts: string[]): string =>
    parts.length === 1
      ? parts.join()
      : `(${join(parts.slice(0, parts.length >> 1))}||${join(parts.slice(parts.length >> 1))})`;
  let count = 1;
  while (join(times(count + 1, alternative)).length <= room) count++;
  return join(times(count, alternative));
}

const valuesOf = (token: number, prefix: string): string[] => times(1024, (index) => `${prefix}${token}-${index}`);
const share = <T>(all: T[], token: number): T[] => all.filter((_, index) => index % SUPPORTING === token);

/** 64 links, dealt out among the speakers so that each names the next four or five: rings, and 4^8 chains. */
const denseLinks = (more: (index: number) => object = () => ({})) =>
  times(64, (index) => {
    const next = speakers[1 + (((index % SUPPORTING) + Math.floor(index / SUPPORTING)) % (SUPPORTING - 1))];
    return { ...next?.named, ...authority, ...more(index) };
  });

function request(links: object[], claims: (token: number) => object, grants: object[] = []): Credentials {
  const tokens = speakers.map((speaker, token) =>
    speaker.says({ ...claims(token), speaksfor: { trust: share(links, token), grants: share(grants, token) } }),
  );
  return { identity: login.says({}), tokens };
}

const grants = (when: (index: number) => string) =>
  times(256, (index) => ({ to: ["anyone"], permissions: ["read"], type: "doc", when: when(index) }));
const manyGroups = (token: number) => ({ groups: valuesOf(token, "g") });
const passLast = (link: number) => `${longCondition((i) => `value.contains('z${link}${i}')`, 1000)}||size(value)>0`;

const REQUESTS: Record<string, () => Credentials> = {
  "an ordinary request": () => ({ identity: login.says({}), tokens: [hr.says({ groups: ["staff"] })] }),

  "a stranger's 15 full tokens": () => {
    const { tokens = [] } = request(
      denseLinks(),
      manyGroups,
      grants((rule) => longCondition((i) => `object.title=='${rule}-${i}'`, 600)),
    );
    return { identity: login.says({}), tokens: tokens.slice(1).concat(issuer("hr").says({ pad: "x".repeat(24_000) })) };
  },

  "64 links, densely": () => request(denseLinks(), (token) => ({ groups: [`g${token}`] })),

  "64 links, 15,360 groups": () => request(denseLinks(), manyGroups),

  "the same, with a short `values` on each link": () =>
    request(
      denseLinks((link) => ({ values: { groups: `value != 'group:corp/${link}'` } })),
      manyGroups,
    ),

  "the same, with the longest `values`": () =>
    request(
      denseLinks((link) => ({ values: { groups: passLast(link) } })),
      manyGroups,
    ),

  // Each link matches only once the one before has let one more group in, so the fixed point takes 64 rounds.
  "the longest `values`, on a ladder of group selectors": () => {
    const delegate = issuer("delegate");
    const rungs = times(64, (link) => ({
      ...delegate.named,
      ...authority,
      principals: [`group:corp/rung${link}`],
      values: {
        groups: `${longCondition((i) => `value.contains('z${link}${i}')`, 980)}||value=='group:corp/rung${link + 1}'`,
      },
    }));
    const vouchers = times(5, (token) =>
      hr.says({ groups: ["rung0"], speaksfor: { trust: rungs.filter((_, link) => link % 5 === token) } }),
    );
    const claims = times(10, (token) =>
      delegate.says({ groups: token ? valuesOf(token, "g") : times(64, (link) => `rung${link + 1}`) }),
    );
    return { identity: login.says({}), tokens: [...vouchers, ...claims] };
  },

  "256 rules with the longest conditions": () =>
    request(
      denseLinks(),
      () => ({}),
      grants((rule) => longCondition((i) => `object.title=='${rule}-${i}'`)),
    ),

  "256 rules that each search 15,360 groups": () =>
    request(
      denseLinks(),
      manyGroups,
      grants((rule) => `principal.groups.exists(g,${longCondition((i) => `g.contains('z${rule}${i}')`, 500)})`),
    ),

  "256 rules that each compare two such lists": () =>
    request(
      denseLinks(),
      (token) => ({ ...manyGroups(token), regions: valuesOf(token, "r") }),
      grants((rule) => `principal.groups.exists(g, g in principal.regions || g == 'group:corp/${rule}')`),
    ),

  "8 restriction sets, 128 members, a directory": () => {
    const restrict = times(8, (set) => times(16, (member) => `corp/agent-${set}-${member}`));
    return { identity: login.says({ speaksfor: { restrict } }) };
  },
};

async function measure(name: string) {
  const credentials = REQUESTS[name]?.();
  const directory = name.includes("directory")
    ? ({ id }: { id: string }) => ({
        groups: ["group:corp/agents"],
        grants: id.endsWith("-15") ? [{ permissions: ["read"] }] : [],
      })
    : undefined;
  const monitor = createMonitor({ policy, directory });
  await monitor.caller({ identity: login.says({ jti: "warm-up" }) });

  const timed = async <T>(work: () => T): Promise<[Awaited<T>, number]> => {
    const start = process.cpuUsage();
    const result = await work();
    const { user, system } = process.cpuUsage(start);
    return [result, Math.round((user + system) / 100) / 10];
  };
  const heap = () => {
    globalThis.gc?.();
    return process.memoryUsage().heapUsed;
  };
  const megabytes = (bytes: number) => Math.round(bytes / 1e5) / 10;
  const [heapBefore, peakBefore] = [heap(), process.resourceUsage().maxRSS];
  const object = { id: directory ? "own" : "other", title: "" };

  const [caller, first] = await timed(() => monitor.caller(credentials));
  const [, again] = await timed(() => monitor.caller(credentials));
  const [, can] = await timed(() => caller.can("doc.read", object));
  const memory = {
    "kept MB": megabytes(heap() - heapBefore),
    "peak MB": megabytes((process.resourceUsage().maxRSS - peakBefore) * 1024),
  };
  const [explanation, explain] = await timed(() => caller.explain("doc.read", object));
  // A link or a rule that was dropped costs nothing, and would flatter the figures.
  const dropped = explanation.claims.find(
    ({ attribute, status }) => ["trust", "grants"].includes(attribute) && status === "pruned",
  );
  if (dropped && !name.includes("stranger")) throw new Error(`${name}: ${dropped.reason}`);
  const kilobytes = Math.round([credentials?.identity, ...(credentials?.tokens ?? [])].join().length / 1000);
  return {
    KB: kilobytes,
    groups: caller.groups.length,
    "caller ms": first,
    "cached ms": again,
    "can ms": can,
    "explain ms": explain,
    ...memory,
  };
}

const [only] = process.argv.slice(2);
if (only) {
  // A refusal is a result too: the request was turned away before it could cost more.
  const start = performance.now();
  const refused = (error: { code?: string }) => {
    if (error.code !== "invalid_request") throw error;
    return { refused: error.code, "caller ms": Math.round(performance.now() - start) };
  };
  console.log(JSON.stringify(await measure(only).catch(refused)));
} else {
  const rows = Object.keys(REQUESTS).map((name) => {
    const command = [...process.execArgv, "--expose-gc", fileURLToPath(import.meta.url), name];
    const { stdout, status, signal } = spawnSync(process.execPath, command, {
      encoding: "utf8",
      stdio: ["ignore", "pipe", "inherit"],
      timeout: PATIENCE_SECONDS * 1000,
    });
    if (status !== 0) process.exitCode = 1;
    return [name, status === 0 ? JSON.parse(stdout) : { failed: signal ? `over ${PATIENCE_SECONDS} s` : "error" }];
  });
  console.log("Times are CPU time. Memory is what the cache keeps of the request, and the rise in peak RSS.");
  console.table(Object.fromEntries(rows));
}
