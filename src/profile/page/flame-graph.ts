import { totalOf, type Cascade } from '../cascade';
import { countOf, formatShare, formatTime, shareOf } from '../report/format';
import type { Profile } from '../report/profile';
import { markup, type Html } from './html';

const GOLDEN_ANGLE = 137.5;
const ORANGE = 55;

interface Size {
  time: number;
  count: number;
}

function sizeOf(cascades: readonly Cascade[]): Size {
  return { time: totalOf(cascades, 'ownTime'), count: totalOf(cascades, 'count') };
}

/** A factory's colour. Neighbours in the ranking get hues that are far apart. */
export function hueOf(rank: number): number {
  return (ORANGE + rank * GOLDEN_ANGLE) % 360;
}

function percent(part: number, whole: number): string {
  return `${(shareOf(part, whole) * 100).toFixed(3)}%`;
}

/** Nested boxes, each as wide as its share of its parent, so that it needs no script to be read. */
export function flameGraph({ cascades, factories }: Profile): Html {
  const whole = sizeOf(cascades);
  const ranks = new Map(factories.map(({ name }, rank) => [name, rank]));

  function frame(cascade: Cascade, parent: Size, above: string): Html {
    const { factory, strategy, traits, count, rows, ownTime, children } = cascade;
    const size = sizeOf([cascade]);
    const rank = ranks.get(factory) ?? 0;
    const name = [factory, ...traits].join(' + ') + (strategy === 'create' ? '' : ` (${strategy})`);
    const path = above ? `${above} > ${name}` : name;
    const facts =
      `${countOf(count, 'record')}, ${countOf(rows, 'row')}, ${formatTime(size.time)} ` +
      `(${formatShare(shareOf(size.time, whole.time))} of all), own time ${formatTime(ownTime)}`;
    const widths = `--time:${percent(size.time, parent.time)};--count:${percent(size.count, parent.count)}`;
    return markup`<div class="frame" style="${widths}"><button style="--hue:${hueOf(rank)}" data-factory="${rank}" title="${path}: ${facts}"><span>${name} <small>×${count}</small></span></button><div class="below">${children.map((child) => frame(child, size, path))}</div></div>`;
  }

  const all = `All factories: ${countOf(whole.count, 'record')}, ${formatTime(whole.time)}`;
  return markup`<section id="cascades">
<header>
<h2>Cascades</h2>
<fieldset><legend>Width</legend>
<label><input type="radio" name="width" value="time" checked> time</label>
<label><input type="radio" name="width" value="count"> records</label>
</fieldset>
</header>
<p class="hint">Under the grey bar is what tests ask for, and under each factory what it makes in turn.</p>
<div id="flames"><div class="frame"><button class="all" title="${all}"><span>${all}</span></button><div class="below">${cascades.map((cascade) => frame(cascade, whole, ''))}</div></div></div>
<p id="detail" aria-live="polite">Point at a box for its figures. Click it to zoom in, and the top one to zoom out.</p>
</section>`;
}
