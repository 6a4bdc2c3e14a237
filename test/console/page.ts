// The console in real Chromium, behind a proxy of the test's own that can hold or cut its requests.
import { once } from "node:events";
import { createServer, request } from "node:http";
import { latestFrameworks } from "../support/frameworks.ts";
import { chromiumPath, launch } from "./chromium.ts";
import { startService } from "./service.ts";

export const inChromium = chromiumPath || process.env.REQUIRE_BROWSER ? describe : describe.skip;

/** It has Node's usual limit on headers. `seen` gets each address that is asked for, and each answer's body. */
async function startProxy(target, seen) {
  let [mode, held] = ["open", []];
  const server = createServer((req, res) => {
    seen.push(req.url);
    if (mode === "cut") return req.socket.destroy();
    const forward = () =>
      req.pipe(
        request(target + req.url, { method: req.method, headers: req.headers, agent: false }, (answer) => {
          answer.on("data", (chunk) => seen.push(`${chunk}`)).pipe(res.writeHead(answer.statusCode, answer.headers));
        }).on("error", () => res.destroy()),
      );
    return mode === "held" ? held.push(forward) : forward();
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    close: () => server.close().closeAllConnections(),
    /** `open`, `held` or `cut`. Requests that were held go on, the latest first. */
    set(next) {
      mode = next;
      for (const forward of held.splice(0).reverse()) forward();
    },
  };
}

/** Call it in a `describe`. It gives the function that starts a service and a page. */
export function usePages() {
  let browser;
  let watched;
  beforeAll(async () => {
    browser = await launch();
  }, 60_000);
  afterAll(() => browser?.close());

  /** Whatever a test does, the page makes no error, stays on its origin, and neither is sent a token nor keeps one. */
  afterEach(async () => {
    const { page, service, network, requests, seen, faults } = watched;
    const { entries } = await (await page.context().newCDPSession(page)).send("Page.getNavigationHistory");
    const all = [...seen, await page.content(), ...entries.map(({ url }) => url)].join("\n");
    const stored = await page.evaluate(() => localStorage.length + sessionStorage.length);
    await page.context().close();
    network.close();
    expect(faults).toEqual([]);
    expect(requests.filter((url) => !url.startsWith(`${network.url}/console`))).toEqual([]);
    expect(stored).toBe(0);
    expect(all).toContain('"rows"');
    for (const token of [service.ops, ...service.alice]) expect(all).not.toContain(token.split(".")[2]);
  });

  return async function start(options = {}, framework = latestFrameworks[0]) {
    const service = await startService(framework, options);
    const [requests, seen, faults] = [[], [], []];
    const network = await startProxy(service.url, seen);
    const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
    watched = { page, service, network, requests, seen, faults };
    page.on("request", (each) => requests.push(each.url()));
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("dialog", (dialog) => faults.push(`a dialog: ${dialog.message()}`) && dialog.dismiss());
    page.on("console", (message) => /Failed to load resource/.test(message.text()) || faults.push(message.text()));
    const { url } = network;
    return {
      ...service,
      url,
      page,
      network,
      shows: (selector, hasText?) => page.locator(selector, { hasText }).filter({ visible: true }).first().waitFor(),
      enter: (address = "") => page.goto(`${url}/console#token=${service.ops}&${address}`),
      field: (name) => page.getByRole("textbox", { name, exact: true }),
      signIn: async (sub, claims = {}) => [await service.issuers.login.sign({ sub, ...claims })],
      async paste(text) {
        await page.getByLabel("Identity token").fill(text);
        await page.keyboard.press("Enter");
      },
    };
  };
}
