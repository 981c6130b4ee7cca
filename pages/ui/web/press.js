// Presses the button that has a key, once, as soon as it is there.
export default function ({ parentElement, data }) {
  if (parentElement.pressed) return;
  parentElement.pressed = true;
  const attempt = (left) => {
    const button = document.querySelector(`.st-key-${data.key} button:enabled`);
    if (button) button.click();
    else if (left) setTimeout(attempt, 100, left - 1);
  };
  attempt(50);
}
