// A tap on a figure shows it large enough to read, and another puts it away.
document.addEventListener("DOMContentLoaded", () => {
  const dialog = document.createElement("dialog");
  const close = document.createElement("button");
  const large = new Image();
  dialog.className = "zoom";
  close.textContent = "Close";
  dialog.append(close, large);
  dialog.addEventListener("click", () => dialog.close());
  document.body.append(dialog);

  for (const figure of document.querySelectorAll("article img")) {
    const open = async (event) => {
      event.preventDefault();
      const box = figure.getBoundingClientRect();
      const across = event.clientX ? (event.clientX - box.left) / box.width : 0;
      const down = event.clientY ? (event.clientY - box.top) / box.height : 0;
      Object.assign(large, { src: figure.src, alt: figure.alt });
      await large.decode();
      dialog.showModal();
      // What was tapped comes to the middle.
      dialog.scrollTo(across * large.width - innerWidth / 2, down * large.height - innerHeight / 2);
    };
    figure.tabIndex = 0;
    figure.addEventListener("click", open);
    figure.addEventListener("keydown", (event) => event.key === "Enter" && open(event));
  }
});
