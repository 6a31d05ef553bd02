// These share one build of the page, and one browser.

import "./panel.js";
import "./plan.js";
import "./files.js";
import "./view.js";
