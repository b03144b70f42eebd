// Full screen. An iPhone has none for pages, so the frame around the screens is hidden either way.

export const isFullScreen = () => document.body.classList.contains("full");

/** @param {boolean} isFull */
export async function setFullScreen(isFull) {
  document.body.classList.toggle("full", isFull);
  try {
    if (isFull && document.fullscreenEnabled) await document.documentElement.requestFullscreen();
    else if (document.fullscreenElement) await document.exitFullscreen();
  } catch (error) {
    // A browser refuses it to a page that was only reloaded, and not touched.
    console.warn("The window stays as it is:", error);
  }
}

document.addEventListener("fullscreenchange", () => {
  document.body.classList.toggle("full", document.fullscreenElement !== null);
});
