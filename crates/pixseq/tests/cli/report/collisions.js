// Measures every piece of text in each <article>, and replaces the page with what it found.

function boxesOf(article) {
  const boxes = [];
  const walker = document.createTreeWalker(article, NodeFilter.SHOW_TEXT);
  const range = document.createRange();
  while (walker.nextNode()) {
    const node = walker.currentNode;
    if (!node.data.trim()) continue;
    range.selectNodeContents(node);
    const picture = node.parentElement.closest("svg");
    for (const box of range.getClientRects()) {
      if (box.width > 0) boxes.push({ box, picture, text: node.data.trim() });
    }
  }
  return boxes.sort((a, b) => a.box.top - b.box.top);
}

function examine(article) {
  const SLACK = 0.5;
  const boxes = boxesOf(article);
  const problems = [];
  boxes.forEach(({ box, picture, text }, index) => {
    const frame = picture?.getBoundingClientRect() ?? box;
    if (box.left < frame.left || box.right > frame.right || box.top < frame.top || box.bottom > frame.bottom) {
      problems.push(`${text} leaves its picture`);
    }
    for (const other of boxes.slice(index + 1)) {
      if (other.box.top > box.bottom - SLACK) break;
      if (other.box.left < box.right - SLACK && box.left < other.box.right - SLACK) {
        problems.push(`${text} collides with ${other.text}`);
      }
    }
  });
  return {
    problems,
    labels: boxes.filter(({ picture }) => picture).length,
    broken_pictures: [...article.querySelectorAll("img")].filter((image) => !image.naturalWidth).length,
    heading: article.querySelector("h1")?.textContent,
  };
}

addEventListener("load", () => {
  const articles = [...document.querySelectorAll("article")];
  const found = JSON.stringify(Object.fromEntries(articles.map((one) => [one.id, examine(one)])));
  // As JSON escapes, these pass through the dump of the page unchanged.
  const escape = (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, "0")}`;
  document.body.innerHTML = "<output></output>";
  document.querySelector("output").textContent = found.replace(/[<>&\u00a0]/g, escape);
});
