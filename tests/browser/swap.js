// Shows another page in this document, which costs a fraction of a navigation and keeps axe loaded.
async (html) => {
  const next = new DOMParser().parseFromString(html, "text/html");
  const sheets = (page) => [...page.querySelectorAll("link[rel=stylesheet]")];
  const lacking = (own, others) => own.filter((sheet) => !others.some((other) => other.href === sheet.href));
  const [old, wanted] = [sheets(document), sheets(next)];
  lacking(old, wanted).forEach((sheet) => sheet.remove());
  for (const sheet of lacking(wanted, old)) {
    await new Promise((onload, onerror) => document.head.append(Object.assign(sheet, { onload, onerror })));
  }
  document.title = next.title;
  document.documentElement.lang = next.documentElement.lang;
  document.body.replaceWith(next.body);
  scrollTo(0, 0);
}
