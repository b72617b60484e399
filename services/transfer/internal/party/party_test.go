package party

import (
	"bytes"
	"testing"
)

func agree(t *testing.T, a, b *Exchange) bool {
	t.Helper()
	aSends, aWants, errA := a.Proofs(b.Share)
	bSends, bWants, errB := b.Proofs(a.Share)
	if errA != nil || errB != nil || bytes.Equal(aSends, aWants) {
		t.Fatalf("errors %v and %v, or a proof that can be echoed", errA, errB)
	}
	return bytes.Equal(aSends, bWants) && bytes.Equal(bSends, aWants)
}

func TestProofsNeedOnePassphraseAndOneSession(t *testing.T) {
	secret, session := Stretch("Grüße"), []byte("session")
	if !agree(t, secret.Begin(session), Stretch("Gru\u0308ße").Begin(session)) {
		t.Error("one passphrase does not match itself")
	}
	if agree(t, secret.Begin(session), Stretch("grüße").Begin(session)) {
		t.Error("two passphrases match")
	}
	if agree(t, secret.Begin(session), secret.Begin([]byte("relayed"))) {
		t.Error("a relay between two sessions goes unnoticed")
	}
	if bytes.Equal(secret.Begin(session).Share, secret.Begin(session).Share) {
		t.Error("a share follows from the passphrase, so guesses can be checked against it")
	}
}

func TestDegenerateSharesAreRefused(t *testing.T) {
	exchange := Secret("secret").Begin(nil)
	for name, share := range map[string][]byte{
		"missing": nil, "the identity": make([]byte, 32), "no element": bytes.Repeat([]byte{0xff}, 32), "an echo": exchange.Share,
	} {
		if _, _, err := exchange.Proofs(share); err == nil {
			t.Errorf("%s was accepted", name)
		}
	}
}
