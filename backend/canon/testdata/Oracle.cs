using System;
using System.Collections.Generic;
using System.Text;
using Newtonsoft.Json;

class Job { public byte[] Body = null; public string[] Code = null; }

class Oracle {
    static void Main() {
        var answers = new List<List<byte[]>>();
        foreach (var job in JsonConvert.DeserializeObject<Job[]>(Console.In.ReadToEnd())) {
            var results = new List<byte[]>();
            answers.Add(results);
            object body;
            try {
                body = JsonConvert.DeserializeObject(Encoding.UTF8.GetString(job.Body));
            } catch (ArgumentException) {
                continue; // Version 6 refuses a repeated name.
            }
            foreach (var call in job.Code) {
                var layout = call.Contains("Indented") ? Formatting.Indented : Formatting.None;
                results.Add(Encoding.UTF8.GetBytes(JsonConvert.SerializeObject(body, layout)));
            }
        }
        Console.Write(JsonConvert.SerializeObject(answers));
    }
}
