<?php
// Runs the job that a request names, under PHP's own web server. Any warning is a failure.
set_error_handler(fn ($level, $text) => throw new ErrorException($text));
$job = json_decode(base64_decode($_SERVER['HTTP_X_JOB']), true);
foreach ($job['env'] as $name => $value) {
    putenv("$name=$value");
}
require $job['file'];
