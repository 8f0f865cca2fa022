"correct horse"
