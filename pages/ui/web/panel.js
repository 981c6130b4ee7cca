// HTML that the server has escaped, in a slot that a preview can fill too.
export default function ({ parentElement, data }) {
  const box = (parentElement.box ??= parentElement.appendChild(document.createElement("div")));
  box.className = "ml-panel";
  const fill = (html) => {
    if (box.html !== html) box.innerHTML = box.html = html;
  };
  (window.mainlobeSlots ??= {})[data.slot] = fill;
  if (!box.html || !window.mainlobeDrag?.isAheadOf(data.seen)) fill(data.html);
  if (data.paces) {
    window.mainlobeLive = null;
    dispatchEvent(new Event("ml-drawn"));
  }
}
