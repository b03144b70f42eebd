// The page in a real browser. One process, so that the parts share it.

import "./running.js";
import "./watching.js";
import "./configuring.js";
