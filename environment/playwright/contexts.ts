// A context may be given an address or a stored login anywhere: in the config, in `test.use` or in
// `newContext`. All of those end in the two public methods that make one.
import fs from 'node:fs';
import { chromium, firefox, request, webkit } from '@playwright/test';
import type { Browser, BrowserContext, BrowserContextOptions } from '@playwright/test';
import { currentScope } from '../../src/scope/stack';
import { hardCoded, isOneOf } from './configured-ports';
import { portOf, type Ports } from './ports';
import { isListening } from './probes';

type Options = Pick<BrowserContextOptions, 'baseURL' | 'storageState'>;

export class Contexts {
  /** Those of the running test, which Playwright adds to whatever a call leaves out. */
  defaults: Options = {};

  constructor(private readonly ports: Ports) {}

  /** Returns the step that puts Playwright's methods back. */
  async watch(): Promise<() => void> {
    const { ports } = this.ports.configured;
    const listening = await Promise.all(ports.map(isListening));
    const busy = ports.filter((_port, at) => listening[at]);

    const { newContext } = request;
    request.newContext = (options) => newContext.call(request, this.moved(options));
    const launches = [chromium, firefox, webkit].map((type) => {
      const { launch, connect } = type;
      const watched = (open: (...args: never[]) => Promise<Browser>) => {
        return async (...args: never[]) => this.watchBrowser(await open.apply(type, args), busy);
      };
      Object.assign(type, { launch: watched(launch), connect: watched(connect) });
      return () => Object.assign(type, { launch, connect });
    });
    return () => {
      request.newContext = newContext;
      for (const putBack of launches) putBack();
    };
  }

  private watchBrowser(browser: Browser, busy: number[]): Browser {
    const { newContext } = browser;
    browser.newContext = async (options) => {
      const context = await newContext.call(browser, this.moved(options));
      // A route costs the browser its cache, so there is none unless somebody would answer.
      if (busy.length > 0) await this.keepOff(context, busy);
      return context;
    };
    return browser;
  }

  private async keepOff(context: BrowserContext, ports: number[]): Promise<void> {
    const { hosts } = this.ports.configured;
    await context.route(
      (url) => isOneOf(hosts, url.hostname) && ports.includes(portOf(url.href)),
      (route) => {
        currentScope()?.fail(hardCoded(route.request().url()));
        return route.abort('connectionrefused');
      },
    );
  }

  private moved<Given extends Options>(given?: Given): Given {
    const options = { ...this.defaults, ...given } as Given;
    const { baseURL, storageState } = options;
    if (baseURL) options.baseURL = this.ports.inAddresses(baseURL);
    // Playwright says what is wrong with a file that is missing.
    const isFile = typeof storageState === 'string';
    if (!storageState || (isFile && !fs.existsSync(storageState))) return options;
    const state: Exclude<typeof storageState, string> = isFile
      ? JSON.parse(fs.readFileSync(storageState, 'utf8').replace(/^\uFEFF/, ''))
      : storageState;
    const origins = state.origins?.map((each) => ({
      ...each,
      origin: this.ports.inAddresses(each.origin),
    }));
    return { ...options, storageState: { ...state, origins } };
  }
}
