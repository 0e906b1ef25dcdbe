// Polls the status of a file that is being loaded. Without this script, the page has a link to refresh it.

const job = document.getElementById("job");

async function follow() {
  try {
    const response = await fetch(location.href);
    if (response.status < 500) {
      const now = new DOMParser().parseFromString(await response.text(), "text/html");
      if (!now.getElementById("job")) return location.reload();
      job.querySelector("progress").replaceWith(now.querySelector("#job progress"));
      for (const part of ["h1 .badge", "#step", "#share"]) {
        const shown = document.querySelector(part), text = now.querySelector(part).textContent;
        if (shown.textContent !== text) shown.textContent = text; // a screen reader tells each change
      }
    }
  } catch {
    // Offline for a moment: ask again.
  }
  setTimeout(follow, 1000);
}

if (job) setTimeout(follow, 1000);
