import { createCipheriv, createDecipheriv, randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import type { Site } from '../../database';
import type { Outcome } from '../prepare/messages';
import { surveyProject } from '../survey';
import { digest, fingerprint } from './fingerprint';

/** The cached outcome of the last preparation. It is disposable: any doubt means preparing again. */
interface Manifest {
  outcome: Omit<Outcome, 'secrets'>;
  templateCheck: string;
  /**
   * The database credentials, encrypted with the inputs' fingerprint as the key. Only who has the
   * sources and variables that hold the password can read it, and it opens only while they are
   * unchanged, which makes it the cache's check as well.
   */
  sealed?: string;
}

export interface Cached {
  /** The whole outcome, if nothing has changed. */
  outcome?: Outcome;
  /** The last template, if nothing that made it has changed. */
  previous?: Pick<Outcome, 'plan' | 'templateInputs'>;
}

const CIPHER = 'aes-256-gcm';
const manifestFile = (site: Site): string => path.join(site.cacheDir, 'manifest.json');

function seal(value: unknown, key: string): string {
  const nonce = randomBytes(12);
  const cipher = createCipheriv(CIPHER, Buffer.from(key, 'hex'), nonce);
  const body = Buffer.concat([cipher.update(JSON.stringify([value])), cipher.final()]);
  return Buffer.concat([nonce, cipher.getAuthTag(), body]).toString('base64');
}

function unseal(sealed: string, key: string): unknown {
  const bytes = Buffer.from(sealed, 'base64');
  const decipher = createDecipheriv(CIPHER, Buffer.from(key, 'hex'), bytes.subarray(0, 12));
  decipher.setAuthTag(bytes.subarray(12, 28));
  const text = Buffer.concat([decipher.update(bytes.subarray(28)), decipher.final()]);
  return JSON.parse(text.toString())[0];
}

function templateCheck(site: Site, outcome: Manifest['outcome'], salt: string): string {
  return digest(
    'template',
    fingerprint(site.root, outcome.templateInputs, salt),
    JSON.stringify(outcome.plan),
  );
}

function keyFor(site: Site, outcome: Manifest['outcome'], salt: string): string {
  return digest('key', fingerprint(site.root, outcome.inputs, salt), JSON.stringify(outcome));
}

export function writeManifest(site: Site, salt: string, whole: Outcome, reusable: boolean): void {
  const { secrets, ...outcome } = whole;
  const manifest: Manifest = {
    outcome,
    templateCheck: templateCheck(site, outcome, salt),
    sealed: reusable ? seal(secrets, keyFor(site, outcome, salt)) : undefined,
  };
  const draft = `${manifestFile(site)}.${site.runId}`;
  fs.writeFileSync(draft, JSON.stringify(manifest));
  fs.renameSync(draft, manifestFile(site));
}

function wholeOutcome(
  site: Site,
  { outcome, sealed }: Manifest,
  salt: string,
): Outcome | undefined {
  const survey = surveyProject(site.root, outcome.globs);
  if (!sealed || JSON.stringify(survey) !== JSON.stringify(outcome.survey)) return undefined;
  try {
    const secrets = unseal(sealed, keyFor(site, outcome, salt));
    return { ...outcome, secrets, plan: { ...outcome.plan, site } };
  } catch {
    return undefined;
  }
}

/** The files and folders that the last preparation read, whether or not they have changed since. */
export function lastInputs(site: Site): string[] {
  try {
    return (JSON.parse(fs.readFileSync(manifestFile(site), 'utf8')) as Manifest).outcome.inputs
      .paths;
  } catch {
    return [];
  }
}

export function readManifest(site: Site, salt: string): Cached {
  try {
    const manifest = JSON.parse(fs.readFileSync(manifestFile(site), 'utf8')) as Manifest;
    const { plan, templateInputs } = manifest.outcome;
    const outcome = wholeOutcome(site, manifest, salt);
    const intact =
      outcome || manifest.templateCheck === templateCheck(site, manifest.outcome, salt);
    return { outcome, previous: intact ? { plan, templateInputs } : undefined };
  } catch {
    return {};
  }
}
