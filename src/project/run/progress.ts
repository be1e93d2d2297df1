export interface Progress {
  show(label: string): void;
  end(): void;
}

const QUIET_FOR = 1_000;
const PLAIN_EVERY = 10_000;

/** A line that rewrites itself on a terminal; elsewhere, a plain line now and then. */
export function startProgress(stream: NodeJS.WriteStream = process.stderr): Progress {
  const live = stream.isTTY && !process.env.CI && process.env.TERM !== 'dumb';
  const started = Date.now();
  let label = 'starting';
  let drawn = false;
  const draw = (): void => {
    const elapsed = Date.now() - started;
    if (elapsed < QUIET_FOR) return;
    const line = `factory-jest: ${label.replace(/\p{Cc}/gu, ' ')} (${Math.round(elapsed / 1000)} s)`;
    stream.write(live ? `\r\x1b[K${line.slice(0, (stream.columns || 80) - 1)}` : `${line}\n`);
    drawn = true;
  };
  const timer = setInterval(draw, live ? 100 : PLAIN_EVERY);
  return {
    show(next) {
      label = next;
    },
    end() {
      clearInterval(timer);
      if (live && drawn) stream.write('\r\x1b[K');
    },
  };
}
