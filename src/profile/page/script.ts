/** Zooming and sorting. It holds no data and writes no markup: the page is whole without it. */
export const SCRIPT = `
const flames = document.getElementById('flames');

function point({ target }) {
  const box = target.closest('button');
  if (!box) return;
  document.getElementById('detail').textContent = box.title;
  for (const other of flames.querySelectorAll('[data-factory]')) {
    other.classList.toggle('same', other.dataset.factory === box.dataset.factory);
  }
}

function zoom({ target }) {
  const box = target.closest('button');
  if (!box) return;
  for (const frame of flames.querySelectorAll('.frame')) {
    frame.classList.toggle('zoomed', frame.contains(box));
  }
}

function sortBy(heading) {
  const descending = heading.getAttribute('aria-sort') !== 'descending';
  const [body] = heading.closest('table').tBodies;
  const valueOf = (row) => Number(row.cells[heading.cellIndex].dataset.value);
  for (const other of heading.parentElement.querySelectorAll('[aria-sort]')) {
    other.setAttribute('aria-sort', 'none');
  }
  heading.setAttribute('aria-sort', descending ? 'descending' : 'ascending');
  body.append(...[...body.rows].sort((a, b) => (valueOf(a) - valueOf(b)) * (descending ? -1 : 1)));
}

flames?.addEventListener('mouseover', point);
flames?.addEventListener('focusin', point);
flames?.addEventListener('click', zoom);
for (const heading of document.querySelectorAll('[aria-sort]')) {
  heading.addEventListener('click', () => sortBy(heading));
}
`;
