// Opens a figure in the page's dialog, which the browser closes on Escape. Without scripts, its link opens the PNG file.
const dialog = document.querySelector("dialog");

function enlarge(event) {
  if (event.ctrlKey || event.metaKey || event.shiftKey) return; // The reader wants the file in another tab.
  event.preventDefault();
  const link = event.currentTarget, image = link.querySelector("img");
  const copy = link.closest("figure").cloneNode(true);
  copy.querySelector(".enlarge").replaceWith(copy.querySelector("img"));
  copy.style.setProperty("--aspect", image.width / image.height);
  dialog.querySelector("figure").replaceWith(copy);
  dialog.showModal();
  dialog.scrollTo(0, 0);
}

for (const link of document.querySelectorAll(".enlarge")) link.addEventListener("click", enlarge);
// A click on the backdrop has the dialog as its target.
dialog.addEventListener("click", ({ target }) => target.matches("dialog, img") && dialog.close());
