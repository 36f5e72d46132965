package attrauth

import (
	"crypto"
	"crypto/x509"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/beevik/etree"
	"github.com/crewjam/saml"

	"github.com/musubi/musubi/spguard"
	"github.com/musubi/musubi/spguard/rule"
	"github.com/musubi/musubi/spguard/samlwire"
	"github.com/musubi/musubi/spguard/ticket"
	"github.com/musubi/musubi/vo"
)

// denial is a refused query, with the second-level status that says why.
type denial struct {
	status string
	error
}

func (d denial) Unwrap() error { return d.error }

// serveQuery answers a SAML AttributeQuery over SOAP.
func (a *Authority) serveQuery(w http.ResponseWriter, r *http.Request) {
	status, answer := http.StatusOK, (*etree.Element)(nil)
	query, err := samlwire.ReadSOAP(r.Body)
	if err == nil && query.Tag != "AttributeQuery" {
		err = fmt.Errorf("expected an AttributeQuery, not a %s", query.Tag)
	}
	if err != nil {
		status, answer = http.StatusInternalServerError, samlwire.Fault(err.Error())
	} else if answer, err = a.answerQuery(r, query); err != nil {
		answer = a.refuseQuery(r, query, err)
	}
	if err := samlwire.WriteSOAP(w, status, answer); err != nil {
		a.config.Logger.DebugContext(r.Context(), "answer not delivered", "error", err)
	}
}

// refuseQuery is not signed: it grants nothing, and anyone could make us spend a signature.
func (a *Authority) refuseQuery(r *http.Request, query *etree.Element, err error) *etree.Element {
	codes, text := []string{saml.StatusResponder}, "the hub failed; see its log"
	if d, denied := errors.AsType[denial](err); denied {
		codes, text = []string{saml.StatusRequester, d.status}, err.Error()
	}
	a.config.Logger.WarnContext(r.Context(), "attribute query refused", "claims_to_be", samlwire.Issuer(query), "error", err)
	response := samlwire.NewResponse("Response", a.issuer, "", samlwire.Attr(query, "ID"), a.config.Now(), codes...)
	samlwire.Add(response.SelectElement("Status"), "samlp:StatusMessage").SetText(text)
	return response
}

// proveQuery returns the part of the query that is known to be the service's.
func (a *Authority) proveQuery(r *http.Request, query *etree.Element) (Asker, *etree.Element, error) {
	service, err := a.LookUp(r.Context(), samlwire.Issuer(query))
	if errors.Is(err, vo.ErrNoService) || errors.Is(err, errMetadata) {
		err = denial{saml.StatusRequestDenied, err}
	}
	if err != nil {
		return service, nil, err
	}
	if !isClient(r, service.SP.Signing) {
		if query, err = samlwire.Verify(query, service.SP.Signing, service.SP.AllowWeak); err != nil {
			return service, nil, denial{saml.StatusRequestDenied, fmt.Errorf("%w, and no TLS client certificate of the service came with it", err)}
		}
	}
	now, destination := a.config.Now(), a.config.URL+QueryPath
	if samlwire.Attr(query, "Destination") == a.queryURL() {
		destination = a.queryURL()
	}
	if err := samlwire.CheckHeader(query, destination, now); err != nil {
		return service, nil, denial{saml.StatusRequestDenied, err}
	}
	err = a.config.Replays.Add(r.Context(), "query", fingerprint(service.ID, samlwire.Attr(query, "ID")), nil, now.Add(samlwire.MaxAge+samlwire.ClockSkew))
	if errors.Is(err, spguard.ErrExists) {
		err = denial{saml.StatusRequestDenied, errors.New("this query has been answered before")}
	}
	return service, query, err
}

// isClient reports whether the connection was made with one of the keys. TLS has proved that the client has it.
func isClient(r *http.Request, keys []*x509.Certificate) bool {
	if r.TLS == nil || len(r.TLS.PeerCertificates) == 0 {
		return false
	}
	client, ok := r.TLS.PeerCertificates[0].PublicKey.(interface{ Equal(crypto.PublicKey) bool })
	return ok && slices.ContainsFunc(keys, func(cert *x509.Certificate) bool { return client.Equal(cert.PublicKey) })
}

func (a *Authority) readSubject(query *etree.Element) (samlwire.NameID, vo.Claim, error) {
	subjects := samlwire.Children(query, samlwire.NSAssertion, "Subject")
	if len(subjects) != 1 {
		return samlwire.NameID{}, vo.Claim{}, errors.New("the query must have one Subject")
	}
	name, err := samlwire.ReadNameID(subjects[0], a.encryption.Keys().All())
	var claim vo.Claim
	// Some software puts the authority's own name here.
	if name.NameQualifier != a.issuer {
		claim.IDP = name.NameQualifier
	}
	switch format := name.Format; {
	case err != nil:
	case format == rule.SubjectID:
		claim.SubjectID = name.Value
	case format == rule.EPPN, (format == "" || format == string(saml.UnspecifiedNameIDFormat)) && strings.Contains(name.Value, "@"):
		claim.EPPN = name.Value
	default:
		err = fmt.Errorf("the NameID's Format must be %s (the ePPN) or %s, not %q", rule.EPPN, rule.SubjectID, format)
	}
	return name, claim, err
}

func (a *Authority) answerQuery(r *http.Request, query *etree.Element) (*etree.Element, error) {
	service, query, err := a.proveQuery(r, query)
	if err != nil {
		return nil, err
	}
	name, claim, err := a.readSubject(query)
	if err != nil {
		return nil, denial{saml.StatusUnknownPrincipal, err}
	}
	// The ticket goes with our own assertion, so it is bound to that.
	grant := a.newGrant(claim, ticket.Subject{IDP: a.issuer, EPPN: claim.EPPN, SubjectID: claim.SubjectID})
	t, err := a.ticket(r.Context(), service, grant)
	if errors.Is(err, vo.ErrPseudonymous) {
		err = denial{saml.StatusRequestDenied, err}
	}
	if err != nil {
		return nil, err
	}
	requested := samlwire.ReadAttributes(query)
	attributes := a.describe(service, t)
	if _, wanted := requested[ticket.Attribute]; wanted && len(service.SP.Encryption) > 0 {
		sealed, err := a.seal(service, t, grant)
		if err != nil {
			return nil, err
		}
		attributes = append(attributes, samlwire.Attribute{Name: ticket.Attribute, Values: []string{sealed}})
	}
	now, id := a.config.Now(), samlwire.Attr(query, "ID")
	response := samlwire.NewResponse("Response", a.issuer, "", id, now, saml.StatusSuccess)
	assertion := samlwire.Assertion{Issuer: a.issuer, Audience: service.EntityID, InResponseTo: id, Subject: name, Attributes: only(requested, attributes)}
	if err := samlwire.AddAssertion(response, assertion.Element(now), service.SP.Encryption, service.SP.CBCOnly); err != nil {
		return nil, err
	}
	key := a.signing.Keys().Current
	return response, samlwire.Sign(response, key.Key, key.Cert)
}

// only keeps the attributes that are requested, if any are, and of those the values that are (SAML core, 3.3.2.3).
func only(requested map[string][]string, attributes []samlwire.Attribute) []samlwire.Attribute {
	if len(requested) == 0 {
		return attributes
	}
	for i := range attributes {
		values, wanted := requested[attributes[i].Name]
		attributes[i].Values = slices.DeleteFunc(attributes[i].Values, func(value string) bool {
			return !wanted || len(values) > 0 && !slices.Contains(values, value)
		})
	}
	return attributes
}
