// One file, because a runner spends most of its time on starting each.
import './without-fixtures.js';
import './to-be-persisted.js';
import './to-be-same-record.js';
import './to-be-valid-record.js';
import './to-change-attribute.js';
import './to-change-count.js';
import './to-have-delete-rule.js';
import './to-have-validation-error.js';
import './to-make-queries.js';
import './to-require-unique.js';
import './to-require.js';
import './types-of-rows.js';
import './no-pass-by-mistake.js';
