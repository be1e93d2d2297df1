import type { Post } from './models';

const escaped = (text: string) => text.replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);

export const postPage = ({ title, author, comments = [] }: Post) => `<!doctype html>
<html lang="en">
  <title>${escaped(title)}</title>
  <h1>${escaped(title)}</h1>
  <p>By ${escaped(author!.name)}</p>
  <ul aria-label="Comments">
    ${comments.map(({ body }) => `<li>${escaped(body)}</li>`).join('')}
  </ul>
  <form method="post">
    <label>Email <input name="email" type="email" required /></label>
    <label>Comment <textarea name="body" required></textarea></label>
    <button>Send</button>
  </form>
</html>`;
