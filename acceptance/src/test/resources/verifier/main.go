// Checks a ledger's proofs with Go's sumdb packages alone. It reads cases as JSON, and prints a verdict for each.
package main

import (
	"encoding/json"
	"fmt"
	"os"
	"strconv"
	"strings"

	"golang.org/x/mod/sumdb/note"
	"golang.org/x/mod/sumdb/tlog"
)

// A case with Older is one of consistency, and any other one of inclusion.
type testCase struct {
	Key, Checkpoint, Older string
	Index                  int64
	Leaf                   []byte
	Proof                  []tlog.Hash
}

func open(key, checkpoint string) (size int64, root tlog.Hash, err error) {
	verifier, err := note.NewVerifier(key)
	if err != nil {
		return
	}
	signed, err := note.Open([]byte(checkpoint), note.VerifierList(verifier))
	if err != nil {
		return
	}
	lines := strings.Split(signed.Text, "\n")
	if size, err = strconv.ParseInt(lines[1], 10, 64); err == nil {
		root, err = tlog.ParseHash(lines[2])
	}
	return
}

func check(c testCase) error {
	size, root, err := open(c.Key, c.Checkpoint)
	if err != nil {
		return err
	}
	if c.Older == "" {
		return tlog.CheckRecord(c.Proof, size, root, c.Index, tlog.RecordHash(c.Leaf))
	}
	oldSize, oldRoot, err := open(c.Key, c.Older)
	if err != nil {
		return err
	}
	return tlog.CheckTree(c.Proof, size, root, oldSize, oldRoot)
}

func main() {
	for in := json.NewDecoder(os.Stdin); in.More(); {
		var c testCase
		if err := in.Decode(&c); err != nil {
			panic(err)
		}
		fmt.Println(check(c) == nil)
	}
}
