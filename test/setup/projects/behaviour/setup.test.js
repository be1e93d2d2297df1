// One file, because a runner spends most of its time on starting each.
import './given.js';
import './given-once.js';
import './use-default.js';
import './fixtures.js';
import './travel-to.js';
import './use-real-transactions.js';
