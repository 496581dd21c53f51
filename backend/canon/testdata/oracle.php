<?php
error_reporting(E_ERROR);
$answers = [];
foreach (json_decode(stream_get_contents(STDIN), true) as $job) {
    $body = $text = base64_decode($job["body"]);
    parse_str($body, $_POST);
    $array = str_starts_with($job["kind"], "form") ? $_POST : json_decode($body, true);
    $object = json_decode($body);
    $results = [];
    foreach ($job["code"] as $code) {
        $result = eval("return $code;");
        $results[] = $result === false ? null : base64_encode($result);
    }
    $answers[] = $results;
}
echo json_encode($answers);
